"""The papers that several analyses cite, or that an option names as its `Choice.source`, and all DOIs.

A paper that one analysis alone cites may be a `Paper` in that analysis's package. A citation of three or
more authors is "First et al. 2000". Check a reference and its DOI against a copy before adding it.
"""
# A reference to a line, so that it can be searched for and compared.
# ruff: noqa: E501

COMPAH = "Gallagher 1999"
CNESS = "Trueblood et al. 1994"
COPHENETIC = "Sokal and Rohlf 1962"
DUMMY_SPECIES = "Clarke et al. 2006"
SIMPROF = "Clarke et al. 2008"

REFERENCES = {
    "Anderson 2001": "Anderson, M. J. 2001. A new method for non-parametric multivariate analysis of variance. Austral Ecology 26: 32–46.",
    "Anderson 2006": "Anderson, M. J. 2006. Distance-based tests for homogeneity of multivariate dispersions. Biometrics 62: 245–253.",
    "Bray and Curtis 1957": "Bray, J. R. and J. T. Curtis. 1957. An ordination of the upland forest communities of southern Wisconsin. Ecological Monographs 27: 325–349.",
    "Caswell 1976": "Caswell, H. 1976. Community structure: a neutral model analysis. Ecological Monographs 46: 327–354.",
    "Chao 1984": "Chao, A. 1984. Nonparametric estimation of the number of classes in a population. Scandinavian Journal of Statistics 11: 265–270.",
    "Clarke 1993": "Clarke, K. R. 1993. Non-parametric multivariate analyses of changes in community structure. Australian Journal of Ecology 18: 117–143.",
    "Clarke et al. 2006": "Clarke, K. R., P. J. Somerfield and M. G. Chapman. 2006. On resemblance measures for ecological studies, including taxonomic dissimilarities and a zero-adjusted Bray-Curtis coefficient for denuded assemblages. Journal of Experimental Marine Biology and Ecology 330: 55–80.",
    "Clarke et al. 2008": "Clarke, K. R., P. J. Somerfield and R. N. Gorley. 2008. Testing of null hypotheses in exploratory community analyses: similarity profiles and biota-environment linkage. Journal of Experimental Marine Biology and Ecology 366: 56–69.",
    "Dufrêne and Legendre 1997": "Dufrêne, M. and P. Legendre. 1997. Species assemblages and indicator species: the need for a flexible asymmetrical approach. Ecological Monographs 67: 345–366.",
    "Etienne 2005": "Etienne, R. S. 2005. A new sampling formula for neutral biodiversity. Ecology Letters 8: 253–260.",
    "Ewens 1972": "Ewens, W. J. 1972. The sampling theory of selectively neutral alleles. Theoretical Population Biology 3: 87–112.",
    "Gabriel 1971": "Gabriel, K. R. 1971. The biplot graphic display of matrices with application to principal component analysis. Biometrika 58: 453–467.",
    "Gallagher 1999": "Gallagher, E. D. 1999. COMPAH documentation. University of Massachusetts, Boston.",
    "Goldman and Lambshead 1989": "Goldman, N. and P. J. D. Lambshead. 1989. Optimization of the Ewens/Caswell neutral model program for community diversity analysis. Marine Ecology Progress Series 50: 255–261.",
    "Gower 1966": "Gower, J. C. 1966. Some distance properties of latent root and vector methods used in multivariate analysis. Biometrika 53: 325–338.",
    "Gower 1967": "Gower, J. C. 1967. A comparison of some methods of cluster analysis. Biometrics 23: 623–637.",
    "Grassle and Smith 1976": "Grassle, J. F. and W. Smith. 1976. A similarity measure sensitive to the contribution of rare species and its use in investigation of variation in marine benthic communities. Oecologia 25: 13–22.",
    "Holm 1979": "Holm, S. 1979. A simple sequentially rejective multiple test procedure. Scandinavian Journal of Statistics 6: 65–70.",
    "Horn 1966": 'Horn, H. S. 1966. Measurement of "overlap" in comparative ecological studies. American Naturalist 100: 419–424.',
    "Hubert and Arabie 1985": "Hubert, L. and P. Arabie. 1985. Comparing partitions. Journal of Classification 2: 193–218.",
    "Hurlbert 1971": "Hurlbert, S. H. 1971. The nonconcept of species diversity: a critique and alternative parameters. Ecology 52: 577–586.",
    "Jaccard 1901": "Jaccard, P. 1901. Étude comparative de la distribution florale dans une portion des Alpes et du Jura. Bulletin de la Société Vaudoise des Sciences Naturelles 37: 547–579.",
    "Kruskal 1964": "Kruskal, J. B. 1964. Multidimensional scaling by optimizing goodness of fit to a nonmetric hypothesis. Psychometrika 29: 1–27.",
    "Kulczynski 1928": "Kulczynski, S. 1928. Die Pflanzenassoziationen der Pieninen. Bulletin International de l'Académie Polonaise des Sciences et des Lettres, Série B, Supplément II: 57–203.",
    "Lance and Williams 1966": 'Lance, G. N. and W. T. Williams. 1966. Computer programs for hierarchical polythetic classification ("similarity analyses"). Computer Journal 9: 60–64.',
    "Lance and Williams 1967": "Lance, G. N. and W. T. Williams. 1967. A general theory of classificatory sorting strategies. I. Hierarchical systems. Computer Journal 9: 373–380.",
    "Mantel 1967": "Mantel, N. 1967. The detection of disease clustering and a generalized regression approach. Cancer Research 27: 209–220.",
    "Marczewski and Steinhaus 1958": "Marczewski, E. and H. Steinhaus. 1958. On a certain distance of sets and the corresponding distance of functions. Colloquium Mathematicum 6: 319–327.",
    "Morisita 1959": "Morisita, M. 1959. Measuring of interspecific association and similarity between communities. Memoirs of the Faculty of Science, Kyushu University, Series E (Biology) 3: 65–80.",
    "Ochiai 1957": "Ochiai, A. 1957. Zoogeographical studies on the soleoid fishes found in Japan and its neighbouring regions II. Bulletin of the Japanese Society of Scientific Fisheries 22: 526–530.",
    "Orlóci 1967": "Orlóci, L. 1967. An agglomerative method for classification of plant communities. Journal of Ecology 55: 193–206.",
    "Peres-Neto and Jackson 2001": "Peres-Neto, P. R. and D. A. Jackson. 2001. How well do multivariate data sets match? The advantages of a Procrustean superimposition approach over the Mantel test. Oecologia 129: 169–178.",
    "Pielou 1966": "Pielou, E. C. 1966. The measurement of diversity in different types of biological collections. Journal of Theoretical Biology 13: 131–144.",
    "Pielou 1984": "Pielou, E. C. 1984. The Interpretation of Ecological Data: A Primer on Classification and Ordination. Wiley, New York.",
    "Ružička 1958": "Ružička, M. 1958. Anwendung mathematisch-statistischer Methoden in der Geobotanik (synthetische Bearbeitung von Aufnahmen). Biológia (Bratislava) 13: 647–661.",
    "Sanders 1960": "Sanders, H. L. 1960. Benthic studies in Buzzards Bay. III. The structure of the soft-bottom community. Limnology and Oceanography 5: 138–153.",
    "Shannon 1948": "Shannon, C. E. 1948. A mathematical theory of communication. Bell System Technical Journal 27: 379–423.",
    "Simpson 1949": "Simpson, E. H. 1949. Measurement of diversity. Nature 163: 688.",
    "Sneath 1957": "Sneath, P. H. A. 1957. The application of computers to taxonomy. Journal of General Microbiology 17: 201–226.",
    "Sneath and Sokal 1973": "Sneath, P. H. A. and R. R. Sokal. 1973. Numerical Taxonomy: The Principles and Practice of Numerical Classification. Freeman, San Francisco.",
    "Sokal and Rohlf 1962": "Sokal, R. R. and F. J. Rohlf. 1962. The comparison of dendrograms by objective methods. Taxon 11: 33–40.",
    "Sørensen 1948": "Sørensen, T. 1948. A method of establishing groups of equal amplitude in plant sociology based on similarity of species content and its application to analyses of the vegetation on Danish commons. Biologiske Skrifter 5(4): 1–34.",
    "Trueblood et al. 1994": "Trueblood, D. D., E. D. Gallagher and D. M. Gould. 1994. Three stages of seasonal succession on the Savin Hill Cove mudflat, Boston Harbor. Limnology and Oceanography 39: 1440–1454.",
    "Ward 1963": "Ward, J. H. 1963. Hierarchical grouping to optimize an objective function. Journal of the American Statistical Association 58: 236–244.",
    "Winkler et al. 2014": "Winkler, A. M., G. R. Ridgway, M. A. Webster, S. M. Smith and T. E. Nichols. 2014. Permutation inference for the general linear model. NeuroImage 92: 381–397.",
}

DOIS = {
    "Anderson 2001": "10.1111/j.1442-9993.2001.01070.pp.x",
    "Anderson and ter Braak 2003": "10.1080/00949650215733",
    "Besag and Clifford 1991": "10.1093/biomet/78.2.301",
    "Bray and Curtis 1957": "10.2307/1942268",
    "Clarke 1993": "10.1111/j.1442-9993.1993.tb00438.x",
    "Clarke et al. 2006": "10.1016/j.jembe.2005.12.017",
    "Dormann et al. 2013": "10.1111/j.1600-0587.2012.07348.x",
    "Dufrêne and Legendre 1997": "10.1890/0012-9615(1997)067[0345:SAAIST]2.0.CO;2",
    "Etienne 2005": "10.1111/j.1461-0248.2004.00717.x",
    "Gabriel 1971": "10.2307/2334381",
    "Hill 1973": "10.2307/1934352",
    "Horn 1966": "10.1086/282436",
    "Hubert and Arabie 1985": "10.1007/BF01908075",
    "Hurlbert 1984": "10.2307/1942661",
    "Kruskal 1964": "10.1007/BF02289565",
    "Langsrud 2005": "10.1007/s11222-005-4789-5",
    "Orlóci 1967": "10.2307/2257725",
    "Pearson 1901": "10.1080/14786440109462720",
    "Pielou 1966": "10.1016/0022-5193(66)90013-0",
    "Satterthwaite 1946": "10.2307/3002019",
    "Shannon 1948": "10.1002/j.1538-7305.1948.tb01338.x",
    "Simpson 1949": "10.1038/163688a0",
    "Sneath 1957": "10.1099/00221287-17-1-201",
    "Sokal and Rohlf 1962": "10.2307/1217208",
    "ter Braak and te Beest 2022": "10.1007/s10651-022-00545-4",
    "Underwood 1994": "10.2307/1942110",
    "Ward 1963": "10.1080/01621459.1963.10500845",
    "Winkler et al. 2014": "10.1016/j.neuroimage.2014.01.060",
}
