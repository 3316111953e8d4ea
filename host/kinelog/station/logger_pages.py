"""The pages about docked loggers."""

from datetime import datetime

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kinelog.device.client import Logger
from kinelog.device.plan import MAX_DOSES_A_DAY, Plan
from kinelog.device.status import FULL_CHARGE_DAYS, shortfalls
from kinelog.errors import DeviceError
from kinelog.klog.stored_plan import planned_doses
from kinelog.model.times import parse_zone
from kinelog.station.bays import Bay, Sighting
from kinelog.station.cards import card_for
from kinelog.station.form import DAYS, SetupForm, doubts
from kinelog.station.state import station
from kinelog_spec.plan import DAY_S

pages = Blueprint("loggers", __name__)


@pages.get("/")
def home() -> str:
    return _with_cards("home.html")


@pages.get("/cards")
def cards() -> str:
    return _with_cards("cards.html")


@pages.get("/loggers/<serial>/set-up")
def setup_form(serial: str) -> str:
    _, seen = station().bays.find(serial)
    return _form_page(seen, seen.status.recording, SetupForm.of_stored(seen.plan, seen.now_s))


@pages.post("/loggers/<serial>/set-up")
def set_up(serial: str) -> ResponseReturnValue:
    here = station()
    bay, seen = here.bays.find(serial)
    form, now_s, recording = SetupForm.typed(request.form), bay.port.now(), _recording()
    plan = form.plan(here.zone, now_s)
    if plan is None or request.form.get("step") == "change":
        return _form_page(seen, recording, form)
    if request.form.get("step") != "confirm":
        return _review_page(seen, recording, form, plan, now_s)
    here.bays.begin(serial, recording, "Setting up", lambda logger, _: here.jobs.set_up(logger, plan))
    return _go_home()


@pages.get("/loggers/<serial>/sheet")
def sheet(serial: str) -> str:
    _, seen = station().bays.find(serial)
    start, end = seen.status.start, seen.status.end
    if start is None or end is None:
        raise DeviceError("This logger has not been set up, so there is no sheet for it yet.")
    must_charge = end.timestamp() - seen.now_s > FULL_CHARGE_DAYS * DAY_S
    return render_template("sheet.html", seen=seen, doses=planned_doses(seen.plan), must_charge=must_charge)


@pages.post("/loggers/<serial>/buzz")
def buzz(serial: str) -> ResponseReturnValue:
    with station().bays.using(serial, _recording()) as logger:
        logger.buzz()
    return _go_home()


@pages.get("/loggers/<serial>/finish")
def finish_early(serial: str) -> str:
    here = station()
    bay, seen = here.bays.find(serial)
    return render_template("finish.html", card=card_for(bay, here.bays, here.jobs), seen=seen)


@pages.post("/loggers/<serial>/save")
def save(serial: str) -> ResponseReturnValue:
    here, stop = station(), request.form.get("stop") == "yes"

    def job(logger: Logger, bay: Bay) -> None:
        here.jobs.save(logger, bay.show_progress, stop=stop)

    here.jobs.last_saved.pop(serial, None)
    here.bays.begin(serial, _recording(), "Saving the recording", job)
    return redirect(url_for("loggers.home", awaiting=serial), 303)


@pages.post("/loggers/<serial>/erase")
def erase(serial: str) -> ResponseReturnValue:
    here = station()
    heading = "Checking the saved copy, then erasing"
    here.bays.begin(serial, _recording(), heading, lambda logger, _: here.jobs.erase(logger))
    return _go_home()


@pages.post("/loggers/<serial>/dismiss")
def dismiss(serial: str) -> ResponseReturnValue:
    station().bays.troubles.pop(serial, None)
    return _go_home()


@pages.post("/practice/<serial>/<action>")
def practise(serial: str, action: str) -> ResponseReturnValue:
    practice = station().practice
    if practice is None or action not in practice.ACTIONS:
        abort(404)
    practice.do(serial, action)
    return _go_home()


def _with_cards(template: str) -> str:
    here = station()
    shown = [card_for(bay, here.bays, here.jobs) for bay in here.bays.refresh()]
    return render_template(template, cards=shown, strangers=here.bays.strangers, ready=here.jobs.last_saved)


def _form_page(seen: Sighting, recording: int, form: SetupForm) -> str:
    limits = {"lengths": DAYS, "most_doses": MAX_DOSES_A_DAY}
    return render_template("setup.html", seen=seen, recording=recording, form=form, **limits)


def _review_page(seen: Sighting, recording: int, form: SetupForm, plan: Plan, now_s: float) -> str:
    zone = parse_zone(plan.zone)
    now, start, end = (datetime.fromtimestamp(time_s, zone) for time_s in (now_s, *plan.span(now_s)))
    first = next((datetime.fromtimestamp(time_s, zone) for time_s in plan.reminders(now_s)), None)
    return render_template(
        "review.html",
        seen=seen,
        recording=recording,
        form=form,
        plan=plan,
        times={"now": now, "start": start, "end": end, "first": first},
        warnings=shortfalls(plan, seen.status, now_s) + doubts(plan),
    )


def _recording() -> int:
    number = request.form.get("recording", type=int)
    return abort(400) if number is None else number


def _go_home() -> ResponseReturnValue:
    return redirect(url_for("loggers.home"), 303)
