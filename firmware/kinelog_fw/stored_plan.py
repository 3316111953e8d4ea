"""Reading the plan back from the log, which a logger does once each time that it starts."""

from kinelog_spec import log, protocol
from kinelog_spec.plan import check_plan


class StoredPlan:
    def __init__(self) -> None:
        self._parts = log.PlanParts()
        self.fields: dict = {}
        """Empty until the plan is whole, and also if no logger can follow it."""

    def add(self, record: bytes) -> bool:
        """Take in an intact PLAN record. True if no more are needed."""
        self._parts.add(record)
        text = self._parts.text()
        if text is None:
            return False
        try:
            fields = protocol.from_json(text)
            check_plan(fields)
            self.fields = fields
        except ValueError:
            pass
        return True
