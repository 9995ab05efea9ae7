unit_tests = executable(
  'unit-tests',
  'board_test.cpp',
  'brightness_test.cpp',
  'catalog_test.cpp',
  'document_test.cpp',
  'engine_test.cpp',
  'fade_test.cpp',
  'flash_channel_test.cpp',
  'flash_led_test.cpp',
  'planner_test.cpp',
  'property_test.cpp',
  'pulse_channel_test.cpp',
  'receiver_test.cpp',
  'rig.cpp',
  'ring_test.cpp',
  'state_file_test.cpp',
  'switch_channel_test.cpp',
  'sysfs_pwm_test.cpp',
  'trigger_test.cpp',
  dependencies: [
    client_text_dep,
    dependency('gmock'),
    dependency('gtest', main: true),
    lib_dep,
    state_file_dep,
  ],
  # Their time goes into compiling them, and not into running them.
  override_options: ['optimization=0'],
)

test('unit', unit_tests, args: '--gtest_brief=1', is_parallel: false, timeout: 900)
