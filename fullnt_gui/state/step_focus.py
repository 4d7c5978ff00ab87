"""A choice about one step, which lasts while the cursor stays there."""

from fullnt_gui.plots.step_choice import StepChoice

Place = tuple[object, int]  # a run's token, and a cursor


class StepFocus:
    """A choice may be made for a place that the cursor has yet to reach."""

    def __init__(self) -> None:
        self._choice = StepChoice()
        self._chosen_for: Place | None = None
        self._place: Place | None = None

    def choice_at(self, place: Place) -> StepChoice:
        return self._choice if place == self._chosen_for else StepChoice()

    def choose(self, choice: StepChoice, place: Place) -> None:
        self._choice, self._chosen_for = choice, place

    def move_to(self, place: Place) -> None:
        if self._place == self._chosen_for != place:
            self._chosen_for = None
        self._place = place
