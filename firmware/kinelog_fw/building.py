"""Makes the logger and its sampler. Their constructors and the tables' code are needed only meanwhile."""

from kinelog_fw.board import Board
from kinelog_fw.clock import Clock
from kinelog_fw.journal import Journal
from kinelog_fw.logger import Logger
from kinelog_fw.sampler import Sampler
from kinelog_fw.sensor import Sensor


def new_logger(board: Board, clock: Clock) -> Logger:
    return Logger(board, clock)


def new_sampler(board: Board, sensor: Sensor, journal: Journal) -> Sampler:
    return Sampler(board, sensor, journal)
