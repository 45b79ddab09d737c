"""Diversity within samples.

indices      Shannon, Pielou, Simpson, Margalef, Brillouin, Fisher's α and Hill's numbers
rarefaction  Hurlbert's E(Sn), its curve and its jackknife
richness     Chao1, Chao2 and the species accumulation curve
groups       Means with intervals, and the leading taxa, by one factor or two
"""
