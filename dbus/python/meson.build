# SPDX-License-Identifier: MIT
python_dir = get_option('python_dir')
if python_dir == ''
  # meson's own choice under /usr/local is a folder that Debian's Python does not search.
  python_dir = run_command(
    find_program('/usr/bin/python3', 'python3', native: true),
    files('site_directory.py'),
    get_option('prefix'),
    check: true,
  ).stdout().strip()
endif

install_subdir('ledpulse', install_dir: python_dir, exclude_directories: '__pycache__')
