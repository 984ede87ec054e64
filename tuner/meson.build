tuner_sources = files('error_model.cpp', 'machine.cpp', 'records.cpp', 'search.cpp')
