"""Bands, record layout and protocol: the one definition that firmware and host both import."""
