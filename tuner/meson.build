tuner_sources = files('error_model.cpp')
