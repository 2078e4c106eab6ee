# What the deployment tests need, all under build/deploy.
DEPLOY := build/deploy
FLINK_VERSION := 1.20.3
PACKAGE_SOURCES := $(shell find bnner pipelines models -type f ! -name '*.pyc' ! -name '*.so')

.PHONY: flink-job-server test-flink test-install test-newest-beam

flink-job-server: $(DEPLOY)/maven/job-server.jar

# Beam's Java services listen on every interface, so the cluster gets a network that has only loopback.
test-flink: $(VENV)/.installed-dev flink-job-server $(DEPLOY)/flink/.installed $(DEPLOY)/flink-worker/.installed
	unshare --net --map-root-user sh -c 'ip link set lo up && $(BIN)/pytest -q -m flink tests/deploy'

# The built package, installed as a worker image would have it: Dataflow's translation, and every way to install.
test-install: $(VENV)/.installed-dev $(DEPLOY)/worker/.installed
	$(BIN)/pytest -q -m installed tests/deploy

# $(VENV) has the oldest Beam that bnner accepts. This runs the jobs' tests, quick and slow, on the newest.
test-newest-beam: $(DEPLOY)/newest-beam/.installed
	$(<D)/bin/python -c 'import apache_beam; print("Beam", apache_beam.__version__)'
	$(<D)/bin/pytest -q -n auto -m 'not flink and not installed' tests/pipelines tests/induction tests/deploy

$(DEPLOY)/newest-beam/.installed: $(BUILD_INPUTS)
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install -q --upgrade apache-beam -e '.[test]'
	touch $@

$(DEPLOY)/maven/job-server.jar: deploy/flink/pom.xml
	mvn -q -B -f $< package

# These two packages hold a Flink distribution between them.
$(DEPLOY)/flink/.installed: | $(BIN)/python
	$(BIN)/pip install -q --no-deps --no-compile --target $(@D)/scripts apache-flink==$(FLINK_VERSION)
	$(BIN)/pip install -q --no-deps --no-compile --target $(@D)/jars apache-flink-libraries==$(FLINK_VERSION)
	touch $@

$(DEPLOY)/dist/.built: $(PACKAGE_SOURCES) $(BUILD_INPUTS) | $(VENV)/.installed-dev
	rm -rf $(@D)
	$(BIN)/python -m build -q --no-isolation --outdir $(@D)
	touch $@

$(DEPLOY)/worker/.installed: EXTRAS := train,gcp,aws
$(DEPLOY)/flink-worker/.installed: EXTRAS := train,flink
$(DEPLOY)/worker/.installed $(DEPLOY)/flink-worker/.installed: $(DEPLOY)/dist/.built
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install -q --no-compile "$$(ls $(DEPLOY)/dist/*.whl)[$(EXTRAS)]"
	$(@D)/bin/pip install -q --no-deps --force-reinstall $(DEPLOY)/dist/*.whl
	touch $@
