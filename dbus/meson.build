# SPDX-License-Identifier: MIT
xml2cpp = find_program('sdbus-c++-xml2cpp', native: true)

generated_headers = []
foreach name : ['Manager', 'Led', 'Group', 'Multicolor', 'Torch', 'Flash', 'Simulation']
  xml = 'io.ledpulse1.@0@.xml'.format(name)
  generated_headers += custom_target(
    input: xml,
    output: [name.to_lower() + '_adaptor.h', name.to_lower() + '_proxy.h'],
    command: [xml2cpp, '@INPUT@', '--adaptor=@OUTPUT0@', '--proxy=@OUTPUT1@'],
  )
  install_data(xml, install_dir: get_option('datadir') / 'dbus-1/interfaces')
endforeach

# The daemon and its clients share the generated code and the sdbus-c++ compatibility layer.
dbus_dep = declare_dependency(
  sources: generated_headers,
  include_directories: '..',
  dependencies: [sdbus_dep, systemd_dep],
  link_with: static_library(
    'ledpulse-dbus',
    'names.cpp',
    'compat.cpp',
    sdbus_dep.version().version_compare('>= 2') ? 'compat_v2.cpp' : 'compat_v1.cpp',
    include_directories: '..',
    dependencies: [lib_dep, sdbus_dep, systemd_dep],
  ),
)

install_data('io.ledpulse1.conf', install_dir: get_option('datadir') / 'dbus-1/system.d')
install_data('io.ledpulse1.service', install_dir: get_option('datadir') / 'dbus-1/system-services')

subdir('client')
subdir('examples')
subdir('python')
