"""One row of the plan on its own, so that no other method can stand in for it."""

from dataclasses import replace

from certify.core.journal import Journal
from certify.core.settings import Settings
from certify.engine import schedule
from certify.engine.algebra import Expander
from certify.engine.charts.chart import Chart
from certify.engine.plan import PLAN
from certify.engine.presolve.denominators import translated
from certify.engine.run import Run
from searching import assert_no_fault, statement


def alone(name, assume, prove, **options):
    """The record from the named method, with only the rows that lead to it."""

    def rows(stage, way):
        return [method for method in stage if method.name in (name, way)]

    plan = replace(PLAN, statement=rows(PLAN.statement, "search"))
    if any(method.name == name for method in PLAN.statement):
        plan = replace(PLAN, statement=rows(PLAN.statement, name))
    elif any(method.name == name for method in PLAN.premises):
        plan = replace(plan, premises=rows(PLAN.premises, name))
    else:
        assert rows(PLAN.system, name)
        premises = [method for method in PLAN.premises if method.name == "presolve"]
        plan = replace(plan, premises=premises, rewritings=[], system=rows(PLAN.system, name))
    settings = Settings(**{"timeout": 120, **options})
    journal = Journal(settings.timeout)
    run = Run(statement(assume, prove), (), settings, journal, plan, shortens=False)
    record = run.record(schedule.run(run.settle(), journal))
    assert_no_fault(record["search"]["attempts"])
    return record


def chart_of(assume, prove=None, centred=False):
    claim = statement(assume, prove)
    return Chart(translated(claim.conditions, Expander(claim.names)), centred)


def each(pattern, n, joint=" + "):
    """The pattern for i = 1 to n, with X, Y and Z for x_i, x_i+1 and x_i+2, and I for i."""
    letters = [
        {"X": f"x{i}", "Y": f"x{i + 1}", "Z": f"x{i + 2}", "I": str(i)} for i in range(1, n + 1)
    ]
    parts = [pattern.translate(str.maketrans(own)) for own in letters]
    return parts if joint is None else joint.join(parts)
