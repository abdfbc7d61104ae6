# Is a new person's right leg in stance or in swing? Get the data with: emgx fetch gait-six-muscles
dataset:
  loader: files
  path: gait/six-muscles
  pattern: "{subject}/{session:a}*/trial{repetition}.c3d"
  sessions: [normal]  # the crouched walks have no events
  labels: events
  phases: {stance: [RHS, RTO], swing: [RTO, RHS]}  # heel strike and toe-off
  channels: [LGLTMED, LRF, LADDLONG, LST, LTA, LGM, RGLTMED, RRF, RADDLONG, RST, RTA, RGM]
preprocess: [remove_offset]
window:
  length: 100ms  # a swing lasts only about 350 ms
  increment: 25ms
  labels: last  # windows that cross an event are tested too, as they would be in a device
features: [{mav: {log: true}}, {wl: {log: true}}]
classifier: shrinkage_lda
evaluation:
  split: leave_one_subject_out
