# Planning a study of 60 simulated subjects. The variances are those of Datta & Mertens, chapter 9.
planning:
  randomise:
    subjects: config/examples/subjects.tsv
    balance: [group, sex]
    plates: 3
  power:
    subject_variance: 0.0331
    preparation_variance: 0.1057
    injection_variance: 0.0479
    subject_cost: 20
    preparation_cost: 3
  layout:
    sd_log2: 1.0
