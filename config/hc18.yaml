# CRCNS hc-18 (doi 10.6080/K0Z899MM), the data of Drieu, Todorova & Zugaro 2018.
# FOLDER holds the unpacked session folders, such as Train-242-20140124:
#   snakemake --cores 4 --configfile config/hc18.yaml --config data=FOLDER
studies:
  - name: hc18
    protocol: drieu2018
    sessions: public/hc18.tsv
