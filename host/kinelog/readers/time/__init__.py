"""What a file's timestamps mean."""
