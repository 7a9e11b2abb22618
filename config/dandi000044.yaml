# DANDI 000044, the data of Grosmark & Buzsáki 2016 (CRCNS hc-11) in NWB.
# FOLDER is the downloaded dandiset, which holds sub-Achilles and the other subjects:
#   snakemake --cores 4 --configfile config/dandi000044.yaml --config data=FOLDER
studies:
  - name: dandi000044
    protocol: farooq2019
    sessions: public/dandi000044.tsv
