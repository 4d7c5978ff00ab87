"""Several methods on several problems: the study's file, its runs, its tables and its figures."""
