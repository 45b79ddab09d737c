"""Diversity within samples.

indices      Shannon, Pielou, Simpson, Margalef, Brillouin, Fisher's α and Hill's numbers
rarefaction  Hurlbert's E(Sn), its curve and its jackknife
richness     Chao1, Chao2 and the species accumulation curve
coverage     Sample coverage, and Hill's numbers at another size or coverage
beta         Turnover and nestedness among samples
groups       Means with intervals, and the leading taxa, by one factor or two
"""
