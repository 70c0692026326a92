# The catalogue of SNAP graphs, compiled into the program. Cite the sources of those you use.
# Sizes are without self-loops, repeated edges and vertices that have no edge; a copy of a graph is
# accepted if it has these sizes. In an archive, a graph is the file NAME.csv, in any folder.
base_url: https://snap.stanford.edu/data/
sources:
  - citation: >-
      B. Rozemberczki, R. Davies, R. Sarkar, C. Sutton. GEMSEC: Graph Embedding with Self
      Clustering. ASONAM 2019 (arXiv:1802.03997).
    graphs:
      - {name: artist_edges, vertices: 50515, edges: 819090, archive: gemsec_facebook_dataset.tar.gz}
      - {name: athletes_edges, vertices: 13866, edges: 86811, archive: gemsec_facebook_dataset.tar.gz}
      - {name: company_edges, vertices: 14113, edges: 52126, archive: gemsec_facebook_dataset.tar.gz}
      - {name: government_edges, vertices: 7057, edges: 89429, archive: gemsec_facebook_dataset.tar.gz}
      - {name: HR_edges, vertices: 54573, edges: 498202, archive: gemsec_deezer_dataset.tar.gz}
      - {name: HU_edges, vertices: 47538, edges: 222887, archive: gemsec_deezer_dataset.tar.gz}
      - {name: new_sites_edges, vertices: 27917, edges: 205964, archive: gemsec_facebook_dataset.tar.gz}
      - {name: politician_edges, vertices: 5908, edges: 41706, archive: gemsec_facebook_dataset.tar.gz}
      - {name: public_figure_edges, vertices: 11565, edges: 67038, archive: gemsec_facebook_dataset.tar.gz}
      - {name: RO_edges, vertices: 41773, edges: 125826, archive: gemsec_deezer_dataset.tar.gz}
      - {name: tvshow_edges, vertices: 3892, edges: 17239, archive: gemsec_facebook_dataset.tar.gz}
  - citation: >-
      J. Leskovec, J. Kleinberg, C. Faloutsos. Graphs over Time: Densification Laws, Shrinking
      Diameters and Possible Explanations. KDD 2005.
    graphs:
      - {name: as20000102, vertices: 6474, edges: 12572, file: as20000102.txt.gz}
      - {name: oregon1_010526, vertices: 11174, edges: 23409, file: oregon1_010526.txt.gz}
      - {name: oregon2_010526, vertices: 11461, edges: 32730, file: oregon2_010526.txt.gz}
  - citation: >-
      E. Cho, S. A. Myers, J. Leskovec. Friendship and Mobility: User Movement in Location-Based
      Social Networks. KDD 2011.
    graphs:
      - {name: Brightkite_edges, vertices: 58228, edges: 214078, file: loc-brightkite_edges.txt.gz}
      - {name: Gowalla_edges, vertices: 196591, edges: 950327, file: loc-gowalla_edges.txt.gz}
  - citation: >-
      J. Leskovec, J. Kleinberg, C. Faloutsos. Graph Evolution: Densification and Shrinking
      Diameters. ACM TKDD 1(1), 2007.
    graphs:
      - {name: CA-AstroPh, vertices: 18771, edges: 198050, file: ca-AstroPh.txt.gz}
      - {name: CA-CondMat, vertices: 23133, edges: 93439, file: ca-CondMat.txt.gz}
      - {name: CA-GrQc, vertices: 5241, edges: 14484, file: ca-GrQc.txt.gz}
      - {name: CA-HepPh, vertices: 12006, edges: 118489, file: ca-HepPh.txt.gz}
      - {name: CA-HepTh, vertices: 9875, edges: 25973, file: ca-HepTh.txt.gz}
  - citation: >-
      J. Yang, J. Leskovec. Defining and Evaluating Network Communities based on Ground-truth.
      ICDM 2012.
    graphs:
      - {name: com-amazon, vertices: 334863, edges: 925872, file: bigdata/communities/com-amazon.ungraph.txt.gz}
      - {name: com-dblp, vertices: 317080, edges: 1049866, file: bigdata/communities/com-dblp.ungraph.txt.gz}
      - {name: com-youtube, vertices: 1134890, edges: 2987624, file: bigdata/communities/com-youtube.ungraph.txt.gz}
  - citation: >-
      B. Rozemberczki, R. Sarkar. Characteristic Functions on Graphs: Birds of a Feather, from
      Statistical Descriptors to Parametric Models. CIKM 2020 (arXiv:2005.07959).
    graphs:
      - {name: deezer_europe_edges, vertices: 28281, edges: 92752, archive: deezer_europe.zip}
      - {name: lastfm_asia_edges, vertices: 7624, edges: 27806, archive: lastfm_asia.zip}
  - citation: >-
      J. Leskovec, K. Lang, A. Dasgupta, M. Mahoney. Community Structure in Large Networks:
      Natural Cluster Sizes and the Absence of Large Well-Defined Clusters. Internet Mathematics
      6(1):29-123, 2009; B. Klimt, Y. Yang. Introducing the Enron Corpus. CEAS 2004.
    graphs:
      - {name: Email-Enron, vertices: 36692, edges: 183831, file: email-Enron.txt.gz}
  - citation: >-
      J. McAuley, J. Leskovec. Learning to Discover Social Circles in Ego Networks. NIPS 2012.
    graphs:
      - {name: facebook_combined, vertices: 4039, edges: 88234, file: facebook_combined.txt.gz}
  - citation: >-
      B. Rozemberczki, C. Allen, R. Sarkar. Multi-scale Attributed Node Embedding.
      arXiv:1909.13021, 2019 (J. Complex Networks, 2021).
    graphs:
      - {name: musae_chameleon_edges, vertices: 2277, edges: 31371, archive: wikipedia.zip}
      - {name: musae_crocodile_edges, vertices: 11631, edges: 170773, archive: wikipedia.zip}
      - {name: musae_DE_edges, vertices: 9498, edges: 153138, archive: twitch.zip}
      - {name: musae_ENGB_edges, vertices: 7126, edges: 35324, archive: twitch.zip}
      - {name: musae_ES_edges, vertices: 4648, edges: 59382, archive: twitch.zip}
      - {name: musae_facebook_edges, vertices: 22470, edges: 170823, archive: facebook_large.zip}
      - {name: musae_FR_edges, vertices: 6549, edges: 112666, archive: twitch.zip}
      - {name: musae_git_edges, vertices: 37700, edges: 289003, archive: git_web_ml.zip}
      - {name: musae_PTBR_edges, vertices: 1912, edges: 31299, archive: twitch.zip}
      - {name: musae_RU_edges, vertices: 4385, edges: 37304, archive: twitch.zip}
      - {name: musae_squirrel_edges, vertices: 5201, edges: 198353, archive: wikipedia.zip}
