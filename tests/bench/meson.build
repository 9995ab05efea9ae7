# SPDX-License-Identifier: MIT
executable(
  'probe',
  'calls.cpp',
  'connection.cpp',
  'flood.cpp',
  'levels.cpp',
  'probe.cpp',
  'sensor.cpp',
  'simulated_line.cpp',
  'sleeper.cpp',
  include_directories: '../..',
  dependencies: [lib_dep, systemd_dep],
)

# This is not a command of the probe, whose code would then count as the baseline's memory.
executable('empty-service', 'empty_service.cpp', dependencies: [dbus_dep, lib_dep])

shared_module(
  'prefault',
  'prefault.cpp',
  dependencies: dependency('dl'),
  override_options: ['b_sanitize=none'],
)
