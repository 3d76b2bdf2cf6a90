# The eight real admissions of findings.md, as `kopt batch --manifest` takes them.
# Copy this file into a folder with the data. findings.md says who publishes it.

# The valid applications have the status 24 or 25, and the admitted ones 24. These two tables were
# taken from the publisher's workbook. The first has the columns MRUN, PREF, CODIGO_CARRERA and SCORE.
- name: osorno-2007
  file: osorno/applications.csv
  outcome: osorno/admitted.csv
  capacities-from-outcome: true

# Each region is read as published, in code/R/intermediate_data/REGION/2023. There is no real outcome.
# To simulate one, run `kopt compare --methods deferred-acceptance --save .` with the same files.
- name: chile-antofagasta
  file: antofagasta/pref_students.csv
  priorities: antofagasta/pref_schools.csv
  capacities: antofagasta/capacities.csv
  outcome: antofagasta/deferred-acceptance.json
- name: chile-atacama
  file: atacama/pref_students.csv
  priorities: atacama/pref_schools.csv
  capacities: atacama/capacities.csv
  outcome: atacama/deferred-acceptance.json
- name: chile-magallanes
  file: magallanes/pref_students.csv
  priorities: magallanes/pref_schools.csv
  capacities: magallanes/capacities.csv
  outcome: magallanes/deferred-acceptance.json
- name: chile-ohiggins
  file: ohiggins/pref_students.csv
  priorities: ohiggins/pref_schools.csv
  capacities: ohiggins/capacities.csv
  outcome: ohiggins/deferred-acceptance.json

# In the published workbook each choice spans several columns. It has to be reshaped into a row for
# each application, a table of seats and a table of admissions. An object is a school, a field and a
# form of study. Applications that failed the entry conditions are dropped.
- name: czech-2025
  file: czechia/applications.csv
  capacities: czechia/seats.csv
  outcome: czechia/admitted.csv

# The repository's one CSV file.
- name: san-francisco-2017
  file: san-francisco/placements.csv
  choice-columns: "@2..@93"
  outcome-column: Round 1 Assignment
  capacities-from-outcome: true

# The publisher's Parquet file, saved as CSV. This leaves out the students with an empty list, which
# changes no d.
- name: lithuania-2024
  file: lithuania/applications.csv
  where: [admission_stage=Main Admission, participated_in_competition=True]
  name-column: person_id
  choice-columns: program_id,financing
  rank-column: priority_number
  outcome-column: invited
  capacities-from-outcome: true
