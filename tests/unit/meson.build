# SPDX-License-Identifier: MIT
gmock_dep = dependency('gmock')

# Apart, since this is where the tests spend their time.
rig = static_library(
  'rig',
  'fake_clock.cpp',
  'fiber.cpp',
  'rig.cpp',
  dependencies: [gmock_dep, lib_dep],
  override_options: ['optimization=1'],
)

unit_tests = executable(
  'unit-tests',
  'base/ring_test.cpp',
  'base/time_test.cpp',
  'board/board_test.cpp',
  'board/catalog_test.cpp',
  'board/flash_reader_test.cpp',
  'channels/frame_channel_test.cpp',
  'channels/plain_pwm_test.cpp',
  'channels/pulse_channel_test.cpp',
  'channels/switch_channel_test.cpp',
  'chips/planner_test.cpp',
  'client/brightness_test.cpp',
  'client/color_test.cpp',
  'client/frame_predictor_test.cpp',
  'client/stamp_test.cpp',
  'controller/all_off_sequence_test.cpp',
  'controller/controller_test.cpp',
  'daemon/saved_level_test.cpp',
  'daemon/state_file_test.cpp',
  'daemon/state_writer_test.cpp',
  'device/output_test.cpp',
  'device/sysfs_pwm_test.cpp',
  'flash/endless_shots_test.cpp',
  'flash/flash_channel_test.cpp',
  'flash/flash_faults_test.cpp',
  'flash/flash_gate_test.cpp',
  'flash/flash_led_test.cpp',
  'flash/interlock_test.cpp',
  'flash/own_light_test.cpp',
  'guard/guard_state_test.cpp',
  'guard/line_watchdog_test.cpp',
  'json/document_test.cpp',
  'led/base_level_test.cpp',
  'led/claims_test.cpp',
  'led/fade_test.cpp',
  'led/led_faults_test.cpp',
  'led/multicolor_led_test.cpp',
  'led/pending_replies_test.cpp',
  'led/precedence_test.cpp',
  'led/triggers/trigger_test.cpp',
  'property_test.cpp',
  'realtime/admission_test.cpp',
  'realtime/scheduler_test.cpp',
  'sim/receiver_test.cpp',
  dependencies: [
    client_text_dep,
    dependency('gtest', main: true),
    gmock_dep,
    lib_dep,
    state_file_dep,
  ],
  link_with: rig,
  # Their time goes into compiling them, and not into running them.
  override_options: ['optimization=0', 'unity=on'],
)

# TSan can find nothing in a test with one thread, so it gets only the files whose tests start more.
if get_option('b_sanitize') == 'thread'
  unit_tests = executable(
    'threaded-unit-tests',
    'base/ring_test.cpp',
    'daemon/state_writer_test.cpp',
    'fake_clock.cpp',
    dependencies: [dependency('gtest', main: true), gmock_dep, lib_dep, state_file_dep],
  )
endif

test(
  'unit',
  unit_tests,
  args: ['--gtest_brief=1', '--gtest_output=xml:' + test_reports / 'unit.xml'],
  timeout: 900,
)
