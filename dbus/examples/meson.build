# SPDX-License-Identifier: MIT
flash_frame = executable(
  'flash-frame',
  'camera.cpp',
  'flash_frame.cpp',
  dependencies: [dbus_dep, lib_dep, threads_dep],
)

libcamera_dep = dependency('libcamera', required: get_option('libcamera'), include_type: 'system')
if libcamera_dep.found()
  executable(
    'flash-libcamera',
    'flash_libcamera.cpp',
    'libcamera_stream.cpp',
    dependencies: [dbus_dep, lib_dep, libcamera_dep, threads_dep],
  )
endif
