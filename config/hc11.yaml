# CRCNS hc-11, the data of Grosmark & Buzsáki 2016: adult rats before, on and after a novel track.
# FOLDER holds the unpacked session folders, such as Achilles_10252013, each with its _sessInfo.mat:
#   snakemake --cores 4 --configfile config/hc11.yaml --config data=FOLDER
studies:
  - name: hc11
    protocol: farooq2019
    sessions: public/hc11.tsv
