# SPDX-License-Identifier: MIT
# The code that needs no bus is a library of its own, so that the unit tests can link it.
client_text_dep = declare_dependency(
  include_directories: '../..',
  link_with: static_library(
    'ledpulse-client',
    'brightness.cpp',
    'color.cpp',
    'interrupts.cpp',
    'output.cpp',
    'verb.cpp',
    include_directories: '../..',
    dependencies: lib_dep,
  ),
)

ledpulsectl = executable(
  'ledpulsectl',
  'decode/choice.cpp',
  'decode/listing.cpp',
  'doctor/bus.cpp',
  'doctor/findings.cpp',
  'doctor/pins.cpp',
  'doctor/retention.cpp',
  'doctor/served.cpp',
  'doctor/trains.cpp',
  'main.cpp',
  'own_light.cpp',
  'printers.cpp',
  'properties.cpp',
  'remote_led.cpp',
  'service.cpp',
  'verbs/blank.cpp',
  'verbs/claim.cpp',
  'verbs/color.cpp',
  'verbs/decode.cpp',
  'verbs/doctor.cpp',
  'verbs/flash.cpp',
  'verbs/get.cpp',
  'verbs/group.cpp',
  'verbs/info.cpp',
  'verbs/list.cpp',
  'verbs/monitor.cpp',
  'verbs/release.cpp',
  'verbs/resync.cpp',
  'verbs/set.cpp',
  'verbs/torch.cpp',
  'verbs/trigger.cpp',
  dependencies: [client_text_dep, dbus_dep, dependency('CLI11', version: '>= 2.1'), lib_dep],
  install: true,
)

install_data(
  'ledpulsectl.bash',
  rename: 'ledpulsectl',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
