format: jb-book
root: book/intro
parts:
  - chapters:
      - file: book/start
  - caption: Foundations
    chapters:
      - file: notebooks/eeg_data
      - file: notebooks/signals
      - file: notebooks/classifiers
  - caption: "Paper 1: a learnt distance"
    chapters:
      - file: notebooks/lessons/ais_rca_wigner_ville
      - file: notebooks/lessons/ais_rca_distance
      - file: notebooks/lessons/ais_rca_immune_system
      - file: notebooks/ais_rca
  - caption: "Paper 2: recurrence"
    chapters:
      - file: notebooks/lessons/rqa_ga_embedding
      - file: notebooks/lessons/rqa_ga_recurrence
      - file: notebooks/lessons/rqa_ga_quantification
      - file: notebooks/lessons/rqa_ga_genetic
      - file: notebooks/rqa_ga
  - caption: "Paper 3: fuzzy systems"
    chapters:
      - file: notebooks/lessons/fuzzy_alm_rules
      - file: notebooks/lessons/fuzzy_alm_selection
      - file: notebooks/lessons/fuzzy_alm_anfis
      - file: notebooks/lessons/fuzzy_alm_ink
      - file: notebooks/fuzzy_alm
  - caption: "Paper 4: wavelets and modes"
    chapters:
      - file: notebooks/lessons/wavelet_hht_filter
      - file: notebooks/lessons/wavelet_hht_map
      - file: notebooks/lessons/wavelet_hht_sifting
      - file: notebooks/lessons/wavelet_hht_spectrum
      - file: notebooks/wavelet_hht
  - caption: The answers
    chapters:
      - file: notebooks/comparison
      - file: notebooks/lessons/new_patients_splits
      - file: notebooks/lessons/new_patients_bootstrap
      - file: notebooks/lessons/new_patients_alarms
      - file: notebooks/new_patients
      - file: book/scorecard
        sections:
          - file: notebooks/audits/ais_rca
          - file: notebooks/audits/rqa_ga
          - file: notebooks/audits/fuzzy_alm
          - file: notebooks/audits/wavelet_hht
  - caption: Using the book
    chapters:
      - file: book/rerunning
      - file: book/recordings
      - file: book/detectors
      - file: book/alarms
      - file: book/teaching
        sections:
          - file: book/classes/eeg_data
          - file: book/classes/signals
          - file: book/classes/classifiers
          - file: book/classes/ais_rca
          - file: book/classes/rqa_ga
          - file: book/classes/fuzzy_alm
          - file: book/classes/wavelet_hht
          - file: book/classes/comparison
          - file: book/classes/new_patients
          - file: book/project
      - file: book/contributing
  - caption: Reference
    chapters:
      - file: book/glossary
      - file: book/api
      - file: book/speed
      - file: book/references
