# Users' files are not rule inputs: their content is in each rule's key, which also catches an
# edit under an old time stamp. Each stage's stamp is written last, and marks it as finished.

from vaxfit.run.invocation import lift_default_rate_limit

DATASET = f"{plan.results}/{{dataset}}"
FIT = f"{DATASET}/{{model}}"


wildcard_constraints:
    dataset=r"[^/.][^/]*",
    model=r"[^/.][^/]*",
    batch=r"\d+",


onstart:
    lift_default_rate_limit(workflow)


onsuccess:
    plan.point_to_index()


onerror:
    # Snakemake skips the index rule when any data set has failed.
    plan.write_index()
