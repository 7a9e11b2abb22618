# The bundled studies. Their data are simulated and short, and their shuffles are fewer than the
# papers', so that they run in minutes. config/README.md shows how to list your own.
results: results
seed: 0
studies:
  - name: farooq2019
    protocol: farooq2019
    cohort: farooq2019
    parameters:
      shuffles: 200
