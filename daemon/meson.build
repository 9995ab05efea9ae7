# Apart, so that it can be tested and fuzzed without a bus.
state_file_dep = declare_dependency(
  include_directories: '..',
  dependencies: lib_dep,
  link_with: static_library(
    'ledpulse-state',
    'state_file.cpp',
    include_directories: '..',
    dependencies: [lib_dep, json_dep],
  ),
)

ledpulsed = executable(
  'ledpulsed',
  'bus.cpp',
  'daemon.cpp',
  'event_loop.cpp',
  'guard.cpp',
  'log.cpp',
  'main.cpp',
  'objects/change_signal.cpp',
  'objects/flash.cpp',
  'objects/led.cpp',
  'objects/objects.cpp',
  'objects/reply.cpp',
  'objects/torch.cpp',
  'options.cpp',
  'read_queue.cpp',
  'saved_levels.cpp',
  'sleep.cpp',
  'threads.cpp',
  'uleds.cpp',
  dependencies: [dbus_dep, lib_dep, spdlog_dep, state_file_dep],
  install: true,
)
