def pytest_configure(config):
    # test_spec imports the property suites, also in runs that do not load their conftest.
    config.addinivalue_line("markers", "claim(id): the claim that a property is about")
