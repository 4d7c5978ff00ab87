"""A MATLAB file holds a problem in SeDuMi's form or in SDPT3's."""

from solver_core.formats import sdpt3, sedumi
from solver_core.formats.mat_file import is_mat_file
from solver_core.formats.mat_variables import read_variables
from solver_core.formats.source import Source
from solver_core.problem import Problem


def recognises(source: Source) -> bool:
    return is_mat_file(source.data)


def read(source: Source) -> Problem:
    variables = read_variables(source)
    return (sdpt3.read if sdpt3.recognises(variables) else sedumi.read)(source, variables)
