# SPDX-License-Identifier: MIT
# Each run of tests leaves a JUnit report here, in which .ci/check-reports looks for skips.
test_reports = meson.project_build_root() / 'test-reports'

subdir('unit')
if get_option('bus_tests')
  subdir('bus')
  # What meson test needs, for building ahead of it.
  alias_target('tested', unit_tests, preloads, ledpulsectl, ledpulsed)
endif
subdir('fuzz')
subdir('bench')
