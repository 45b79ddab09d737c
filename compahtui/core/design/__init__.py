"""The survey's design: which samples are not independent, and what that means for a test.

declaration  the settings that declare a design
cells        a division of the samples, and its centroids
survey       `SurveyDesign`, with the replicates of each factor
clues        what a factor's heading and labels suggest that it is
structure    which factors make up a design, and which are nested in which
restarts     where codes such as 1, 2, 3 may start again
plausible    the designs that a table allows, where none is declared
named_units  a warning where only the samples' names record their stations
sampling     where a variable is tested: among stations, among years, or within both
terms        testing one term, or a factor's spread, under a design
covariates   the same for a term with a covariate
verdict      one verdict from the tests under all the designs, or the question that decides
"""
