# SPDX-License-Identifier: MIT
project(
  'ledpulse',
  'cpp',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'warning_level=3', 'buildtype=debugoptimized', 'unity_size=16'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(
  '-DLEDPULSE_VERSION="@0@"'.format(meson.project_version()),
  cpp.get_supported_arguments(
    '-Wconversion',
    '-Wshadow',
    '-Woverloaded-virtual',
    '-ffunction-sections',
    '-fdata-sections',
    # Leaving members at their defaults is the point of a designated initializer.
    '-Wno-missing-field-initializers',
    # It takes the files of a unity build for headers.
    '-Wno-subobject-linkage',
    # On 32-bit ARM, a note about GCC 7's ABI.
    '-Wno-psabi',
  ),
  language: 'cpp',
)
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'cpp')
endif
# A symbol that is bound lazily would be looked up in the middle of a pulse.
add_project_link_arguments('-Wl,-z,now', '-Wl,--gc-sections', language: 'cpp')

fmt_dep = dependency('fmt', version: '>= 9')
gpiod_dep = dependency('libgpiod', version: '>= 1.6')
json_dep = dependency('nlohmann_json', version: '>= 3.10')
sdbus_dep = dependency('sdbus-c++', version: '>= 1.2')
spdlog_dep = dependency('spdlog')
systemd_dep = dependency('libsystemd')
threads_dep = dependency('threads')
atomic_dep = cpp.find_library('atomic', required: false)

subdir('config')
subdir('lib')
subdir('dbus')
subdir('daemon')
subdir('docs')
subdir('systemd')
if get_option('tests')
  subdir('tests')
endif
