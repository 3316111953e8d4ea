"""The supervised dyskinesia exam of Manson et al. 2000."""

from kinelog.exam.load import read_exam
from kinelog.exam.measure import Exam, measure_exam
from kinelog.exam.page import write_exam_page
from kinelog.exam.summary import summarize_exam
from kinelog.exam.tasks import Span

__all__ = ["Exam", "Span", "measure_exam", "read_exam", "summarize_exam", "write_exam_page"]
