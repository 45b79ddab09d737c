"""SIMPROF: the similarity profile test of each split of a tree (Clarke et al. 2008).

splits       the walk down the tree, and the test of one group
clarke_null  the null model of most indices: each species shuffled among the samples
count_null   the null model of CNESS and its relatives, which allows for effort
effort       what the counts say of each sample's effort
shuffling    what the two null models share
cautions     warnings of data that the test would misjudge
"""

from compahtui.core.stats.simprof.splits import Simprof, profile_test, simprof

__all__ = ["Simprof", "profile_test", "simprof"]
