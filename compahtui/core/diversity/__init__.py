"""Diversity within samples.

indices      Shannon, Pielou, Simpson, Margalef, Brillouin and Fisher's α; means by group
rarefaction  Hurlbert's E(Sn), its curve and its jackknife
"""
