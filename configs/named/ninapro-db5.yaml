# As configs/ninapro-db5.yaml, with the movements' names in every table and figure. Start new work
# here. Get the data with: emgx fetch ninapro-db5
name: named-ninapro-db5
dataset:
  loader: ninapro
  path: ninapro/db5
  database: 5
  exercises: [1]
  rename:
    0: rest
    1: index flexion
    2: index extension
    3: middle flexion
    4: middle extension
    5: ring flexion
    6: ring extension
    7: little finger flexion
    8: little finger extension
    9: thumb adduction
    10: thumb abduction
    11: thumb flexion
    12: thumb extension
  exclude_classes: [rest]  # about 60% of the samples
window: {length: 200ms, increment: 50ms}
features: htd
classifier: lda
evaluation:
  split: {holdout: {test: [2, 5]}}
