"""Walk through the phases of a step, and on into the next one or back into the last."""

from fullnt_gui.state.player import Player
from fullnt_gui.state.workbench import Workbench
from fullnt_gui.step.analysis import Phase, StepChoice, ends_in_failure


def can_look_ahead(workbench: Workbench) -> bool:
    """Whether a step may have failed after the cursor's iterate. Such a step has no trace row."""
    run, cursor = workbench.run, workbench.cursor
    return workbench.step_choice.origin(run, cursor) < cursor and ends_in_failure(run, cursor)


def next_step(workbench: Workbench, may_look_ahead: bool) -> None:
    if may_look_ahead and can_look_ahead(workbench):
        workbench.choose_step(StepChoice(is_ahead=True))
    else:
        workbench.steer(Player.step)


def previous_step(workbench: Workbench) -> None:
    if workbench.step_choice.is_ahead:
        workbench.choose_step(StepChoice())
    else:
        workbench.seek(workbench.cursor - 1)


def next_phase(workbench: Workbench) -> None:
    workbench.pause()
    choice, run, cursor = workbench.step_choice, workbench.run, workbench.cursor
    if choice.phase is not Phase.SHRINK:
        workbench.choose_step(
            choice._replace(phase=Phase(0 if choice.phase is None else choice.phase + 1))
        )
    elif can_look_ahead(workbench):
        workbench.choose_step(StepChoice(Phase.SCALE, is_ahead=True))
    elif workbench.can_go_forward():
        # A start shows the same step as the iterate after it.
        stride = 2 if cursor in run.trace.starts and not ends_in_failure(run, cursor) else 1
        workbench.choose_step(StepChoice(Phase.SCALE), cursor + stride)
        for _ in range(stride):
            workbench.steer(Player.step)
    else:
        workbench.choose_step(choice._replace(phase=None))


def previous_phase(workbench: Workbench) -> None:
    workbench.pause()
    choice, run = workbench.step_choice, workbench.run
    origin = choice.origin(run, workbench.cursor)
    if choice.phase is not Phase.SCALE:
        phase = Phase.SHRINK if choice.phase is None else Phase(choice.phase - 1)
        workbench.choose_step(choice._replace(phase=phase))
    elif origin > 0:
        is_start = origin in run.trace.starts
        workbench.seek(origin - is_start)
        workbench.choose_step(StepChoice(Phase.SHRINK, is_ahead=is_start))
    else:
        workbench.choose_step(choice._replace(phase=None))
