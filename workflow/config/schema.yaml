# A study's id is a key too: it holds changes to <study>.yaml, whose schema is the class
# `Settings` in src/outsample/studies/<study>/settings.py. Any other key is refused.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  scale:
    description: Which of each study's sets of settings to use.
    enum: [smoke, quick, paper]
  seed:
    description: The root of all random numbers.
    type: integer
    minimum: 0
  strict:
    description: Fail rather than use anything but the best data on offer.
    type: boolean
  refetch:
    description: Ask again for the files that a host said it does not have.
    type: boolean
  dukascopy:
    description: Try Dukascopy's feed for the one-minute exchange rates.
    type: boolean
  progress:
    description: Show one line of progress, and leave the account of each job to the log.
    type: boolean
  studies:
    description: >-
      The studies that `all` covers, as a list or separated by commas; null for all of ours.
      A study of your own is named by its folder.
    type: [array, string, "null"]
    items:
      type: string
  robustness:
    description: By study, a grid of your own in place of the one in its file.
    type: object
    additionalProperties:
      type: object
  data:
    description: "Your own file or folder for a data set, as in data={hicp: FILE}."
    type: object
    additionalProperties:
      type: string
  published:
    description: A folder of other transcriptions, to audit against in place of the study's.
    type: [string, "null"]
  style:
    description: The preset slides, or a Matplotlib style file, for a second copy of each figure.
    type: [string, "null"]
  size:
    description: The width and height of that copy in inches, as in size=8x4.5.
    type: [string, "null"]
