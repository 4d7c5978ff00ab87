"""Walk through the phases of a step, and on into the next one or back into the last."""

from fullnt_gui.model.player import Player
from fullnt_gui.model.workbench import Workbench
from fullnt_gui.plots.step import breaks_off
from fullnt_gui.plots.step_choice import Phase, StepChoice


def can_look_ahead(bench: Workbench) -> bool:
    """Whether there is a step beyond the cursor's that has no row, and so no cursor of its own."""
    run, cursor = bench.run, bench.cursor
    return bench.step_choice.origin(run, cursor) < cursor and breaks_off(run, cursor)


def next_step(bench: Workbench, may_look_ahead: bool) -> None:
    if may_look_ahead and can_look_ahead(bench):
        bench.choose_step(StepChoice(is_ahead=True))
    else:
        bench.steer(Player.step)


def previous_step(bench: Workbench) -> None:
    if bench.step_choice.is_ahead:
        bench.choose_step(StepChoice())
    else:
        bench.seek(bench.cursor - 1)


def next_phase(bench: Workbench) -> None:
    bench.pause()
    choice, run, cursor = bench.step_choice, bench.run, bench.cursor
    if choice.phase is not Phase.SHRINK:
        bench.choose_step(
            choice._replace(phase=Phase(0 if choice.phase is None else choice.phase + 1))
        )
    elif can_look_ahead(bench):
        bench.choose_step(StepChoice(Phase.SCALE, is_ahead=True))
    elif bench.can_go_forward():
        # A start shows the same step as the iterate after it.
        stride = 2 if cursor in run.trace.starts and not breaks_off(run, cursor) else 1
        bench.choose_step(StepChoice(Phase.SCALE), cursor + stride)
        for _ in range(stride):
            bench.steer(Player.step)
    else:
        bench.choose_step(choice._replace(phase=None))


def previous_phase(bench: Workbench) -> None:
    bench.pause()
    choice, run = bench.step_choice, bench.run
    origin = choice.origin(run, bench.cursor)
    if choice.phase is not Phase.SCALE:
        phase = Phase.SHRINK if choice.phase is None else Phase(choice.phase - 1)
        bench.choose_step(choice._replace(phase=phase))
    elif origin > 0:
        is_start = origin in run.trace.starts
        bench.seek(origin - is_start)
        bench.choose_step(StepChoice(Phase.SHRINK, is_ahead=is_start))
    else:
        bench.choose_step(choice._replace(phase=None))
