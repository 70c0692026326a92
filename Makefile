# Each target installs what is missing, configures, builds and runs. Plain CMake works too.
BUILD ?= build
JOBS ?= $(shell ci/jobs.sh)
CMAKE_FLAGS ?=
HOMBOUND = $(BUILD)/hombound
# The shell reads these from the environment, so a path stays one word whatever it holds.
export DATA
SNAP_FLAGS = $(if $(DATA),--data "$$DATA") $(if $(filter-out 0,$(OFFLINE)),--offline --allow-missing)
RUN_FLAGS = $(if $(THREADS),--threads $(THREADS))

.PHONY: build configure test bench fig54 tighter larger labelled stats grids package clean
.NOTPARALLEL:

build: configure
	cmake --build $(BUILD) --parallel $(JOBS) --target hombound hombound-bench

configure:
	@ci/setup.sh build
	cmake -S . -B $(BUILD) $(if $(wildcard $(BUILD)/CMakeCache.txt),,-G Ninja) $(CMAKE_FLAGS)

test: configure
	cmake --build $(BUILD) --parallel $(JOBS)
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error

bench: build
	for name in default generated-labels generated-sql; do \
	  $(HOMBOUND) run configs/$$name.yaml --out results/$$name --offline --fresh $(RUN_FLAGS) && \
	  $(HOMBOUND) plot results/$$name || exit; done
	$(BUILD)/hombound-bench --short --benchmark_min_time=0.1 --benchmark_out=results/default/benchmarks.json

# Status 3 means that some data sets are missing; the others still get their figures.
fig54 tighter larger labelled stats: build
	$(HOMBOUND) run configs/$@.yaml --out results/$@ $(SNAP_FLAGS) $(RUN_FLAGS); status=$$?; \
	  case $$status in 0 | 3) $(HOMBOUND) plot results/$@ || exit;; esac; exit $$status

grids: build
	$(HOMBOUND) run configs/grids.yaml --out results/grids --offline --fresh $(RUN_FLAGS)
	$(HOMBOUND) plot results/grids

package: build
	@ci/setup.sh package
	cpack --config $(BUILD)/CPackConfig.cmake -B $(BUILD)

clean:
	if [ -f $(BUILD)/CMakeCache.txt ]; then cmake --build $(BUILD) --target clean; fi
