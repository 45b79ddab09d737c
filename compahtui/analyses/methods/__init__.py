"""The methods text of a result: sentences, with the papers that they cite held as data.

text        `Sentence` and `Methods`, and how to write them
data_steps  the sentences on how the table was read and selected
opening     the sentences that every analysis starts and ends with
references  every paper that is cited
"""

from compahtui.analyses.methods.text import Methods, Part, Sentence, aside, cited, paper, sentence

__all__ = ["Methods", "Part", "Sentence", "aside", "cited", "paper", "sentence"]
