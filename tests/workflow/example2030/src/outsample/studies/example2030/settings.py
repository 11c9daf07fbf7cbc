from outsample.studies.settings import Count, settings


@settings
class Settings:
    draws: Count
