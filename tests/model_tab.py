"""Reading and clicking the Model tab."""

from fullnt_gui.state.opening import OpenedRun
from solver_core.ipm.planning import Settings
from solver_core.record import Run


def solved(user, problem):
    user.bench.open(OpenedRun(Run(problem, Settings("adaptive"))))
    view = user.view("Model")
    user.do("End")
    return view


def cells(table, title):
    model = table.model()
    column = [column.title for column in table.sheet.columns].index(title)
    return [model.index(row, column).data() for row in range(model.rowCount())]


def click_row(user, table, name):
    index = table.model().index(cells(table, table.sheet.columns[0].title).index(name), 0)
    table.scrollTo(index)
    user.click(table.viewport(), table.visualRect(index).center())
    user.settle()
