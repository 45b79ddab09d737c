"""The full reference of each paper that a methods paragraph can cite, by its `Choice.source`."""

COMPAH = "Gallagher 1999"
CNESS = "Trueblood, Gallagher and Gould 1994"
COPHENETIC = "Sokal and Rohlf 1962"
DUMMY_SPECIES = "Clarke, Somerfield and Chapman 2006"
SIMPROF = "Clarke, Somerfield and Gorley 2008"

REFERENCES = {
    "Bray and Curtis 1957": (
        "Bray, J. R. and J. T. Curtis. 1957. An ordination of the upland forest communities of southern "
        "Wisconsin. Ecological Monographs 27: 325–349."
    ),
    DUMMY_SPECIES: (
        "Clarke, K. R., P. J. Somerfield and M. G. Chapman. 2006. On resemblance measures for ecological "
        "studies, including taxonomic dissimilarities and a zero-adjusted Bray-Curtis coefficient for "
        "denuded assemblages. Journal of Experimental Marine Biology and Ecology 330: 55–80."
    ),
    SIMPROF: (
        "Clarke, K. R., P. J. Somerfield and R. N. Gorley. 2008. Testing of null hypotheses in exploratory "
        "community analyses: similarity profiles and biota-environment linkage. Journal of Experimental "
        "Marine Biology and Ecology 366: 56–69."
    ),
    COMPAH: "Gallagher, E. D. 1999. COMPAH documentation. University of Massachusetts, Boston.",
    "Gower 1967": (
        "Gower, J. C. 1967. A comparison of some methods of cluster analysis. Biometrics 23: 623–637."
    ),
    "Grassle and Smith 1976": (
        "Grassle, J. F. and W. Smith. 1976. A similarity measure sensitive to the contribution of rare "
        "species and its use in investigation of variation in marine benthic communities. Oecologia 25: "
        "13–22."
    ),
    "Horn 1966": (
        'Horn, H. S. 1966. Measurement of "overlap" in comparative ecological studies. American Naturalist '
        "100: 419–424."
    ),
    "Jaccard 1901": (
        "Jaccard, P. 1901. Étude comparative de la distribution florale dans une portion des Alpes et du "
        "Jura. Bulletin de la Société Vaudoise des Sciences Naturelles 37: 547–579."
    ),
    "Kulczynski 1928": (
        "Kulczynski, S. 1928. Die Pflanzenassoziationen der Pieninen. Bulletin International de l'Académie "
        "Polonaise des Sciences et des Lettres, Série B, Supplément II: 57–203."
    ),
    "Lance and Williams 1966": (
        "Lance, G. N. and W. T. Williams. 1966. Computer programs for hierarchical polythetic classification "
        '("similarity analyses"). Computer Journal 9: 60–64.'
    ),
    "Lance and Williams 1967": (
        "Lance, G. N. and W. T. Williams. 1967. A general theory of classificatory sorting strategies. "
        "I. Hierarchical systems. Computer Journal 9: 373–380."
    ),
    "Marczewski and Steinhaus 1958": (
        "Marczewski, E. and H. Steinhaus. 1958. On a certain distance of sets and the corresponding distance "
        "of functions. Colloquium Mathematicum 6: 319–327."
    ),
    "Morisita 1959": (
        "Morisita, M. 1959. Measuring of interspecific association and similarity between communities. "
        "Memoirs of the Faculty of Science, Kyushu University, Series E (Biology) 3: 65–80."
    ),
    "Ochiai 1957": (
        "Ochiai, A. 1957. Zoogeographical studies on the soleoid fishes found in Japan and its neighbouring "
        "regions II. Bulletin of the Japanese Society of Scientific Fisheries 22: 526–530."
    ),
    "Orlóci 1967": (
        "Orlóci, L. 1967. An agglomerative method for classification of plant communities. Journal of "
        "Ecology 55: 193–206."
    ),
    "Pielou 1984": (
        "Pielou, E. C. 1984. The Interpretation of Ecological Data: A Primer on Classification and "
        "Ordination. Wiley, New York."
    ),
    "Ružička 1958": (
        "Ružička, M. 1958. Anwendung mathematisch-statistischer Methoden in der Geobotanik (synthetische "
        "Bearbeitung von Aufnahmen). Biológia (Bratislava) 13: 647–661."
    ),
    "Sanders 1960": (
        "Sanders, H. L. 1960. Benthic studies in Buzzards Bay. III. The structure of the soft-bottom "
        "community. Limnology and Oceanography 5: 138–153."
    ),
    "Sneath 1957": (
        "Sneath, P. H. A. 1957. The application of computers to taxonomy. Journal of General Microbiology "
        "17: 201–226."
    ),
    "Sneath and Sokal 1973": (
        "Sneath, P. H. A. and R. R. Sokal. 1973. Numerical Taxonomy: The Principles and Practice of "
        "Numerical Classification. Freeman, San Francisco."
    ),
    COPHENETIC: (
        "Sokal, R. R. and F. J. Rohlf. 1962. The comparison of dendrograms by objective methods. Taxon 11: "
        "33–40."
    ),
    "Sørensen 1948": (
        "Sørensen, T. 1948. A method of establishing groups of equal amplitude in plant sociology based on "
        "similarity of species content and its application to analyses of the vegetation on Danish commons. "
        "Biologiske Skrifter 5(4): 1–34."
    ),
    CNESS: (
        "Trueblood, D. D., E. D. Gallagher and D. M. Gould. 1994. Three stages of seasonal succession on the "
        "Savin Hill Cove mudflat, Boston Harbor. Limnology and Oceanography 39: 1440–1454."
    ),
    "Ward 1963": (
        "Ward, J. H. 1963. Hierarchical grouping to optimize an objective function. Journal of the American "
        "Statistical Association 58: 236–244."
    ),
}
