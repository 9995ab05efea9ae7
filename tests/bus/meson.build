# SPDX-License-Identifier: MIT
preloads = []
foreach name : ['count_allocations', 'fake_gpio', 'fake_leds']
  preloads += shared_module(
    name,
    name + '.cpp',
    dependencies: dependency('dl'),
    # LD_PRELOAD loads it before a sanitizer's library, so it cannot use a sanitizer itself.
    override_options: ['b_sanitize=none'],
    cpp_args: get_option('fuzz') ? '-fno-sanitize=fuzzer-no-link' : [],
  )
endforeach

# Debian's modules are for Debian's Python, which need not be the first in PATH.
foreach name : ['python3', '/usr/bin/python3']
  python = import('python').find_installation(
    name,
    modules: ['jeepney', 'jsonschema', 'pytest'],
    required: false,
  )
  if python.found()
    break
  endif
endforeach
if not python.found()
  error(
    'The bus tests need the Python modules pytest, jeepney and jsonschema.',
    'Install them, or leave these tests out with -Dbus_tests=false.',
  )
endif

runs = {'bus': {'bus': 'dbus-daemon', 'paths': meson.current_source_dir()}}

# The tests that depend on how a bus handles names, signals, policies and floods run again on
# dbus-broker. A sanitizer would find nothing new in that second run.
if get_option('b_sanitize') == 'none'
  runs += {
    'bus-on-broker': {
      'bus': 'dbus-broker',
      'paths': files(
        'test_claims.py',
        'test_ctl.py',
        'test_ctl_doctor.py',
        'test_endless_shots.py',
        'test_flash.py',
        'test_guard.py',
        'test_never_waits.py',
        'test_own_light.py',
        'test_service.py',
        'test_sleep.py',
      ),
    },
  }
endif

foreach name, run : runs
  test(
    name,
    python,
    args: [
      ['-m', 'pytest', '-q', '-rfEs', '-p', 'no:cacheprovider', run['paths']],
      '--junitxml=' + test_reports / name + '.xml',
    ],
    env: {
      'LEDPULSE_BUILD': meson.project_build_root(),
      'LEDPULSE_BUS': run['bus'],
      'LEDPULSE_SANITIZE': get_option('b_sanitize'),
      'PYTHONDONTWRITEBYTECODE': '1',
    },
    depends: [preloads, ledpulsectl, ledpulsed],
    # The first run shares the machine with the unit tests. Two runs must never overlap, because
    # each has tests that spin at real-time priority.
    is_parallel: name == 'bus',
    timeout: 1200,
  )
endforeach
