name: fig54
description: The experiment of Lin and Wang, Sidorenko-Inspired Pessimistic Estimation.
patterns: all
methods: [star, bistar, vvv, nnn, www]  # defined in methods.yaml
reference: {label: "paper, 39 graphs", method: www, slope: 0.6331, r2: 0.9829}
datasets:
  - artist_edges
  - as20000102
  - athletes_edges
  - Brightkite_edges
  - CA-AstroPh
  - CA-CondMat
  - CA-GrQc
  - CA-HepPh
  - CA-HepTh
  - com-amazon
  - com-dblp
  - com-youtube
  - company_edges
  - deezer_europe_edges
  - Email-Enron
  - facebook_combined
  - government_edges
  - Gowalla_edges
  - HR_edges
  - HU_edges
  - lastfm_asia_edges
  - musae_chameleon_edges
  - musae_crocodile_edges
  - musae_DE_edges
  - musae_ENGB_edges
  - musae_ES_edges
  - musae_facebook_edges
  - musae_FR_edges
  - musae_git_edges
  - musae_PTBR_edges
  - musae_RU_edges
  - musae_squirrel_edges
  - new_sites_edges
  - oregon1_010526
  - oregon2_010526
  - politician_edges
  - public_figure_edges
  - RO_edges
  - tvshow_edges
