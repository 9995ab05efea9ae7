# SPDX-License-Identifier: MIT
chips_dir = meson.current_source_dir() / 'chips'

install_data('board.schema.json', install_dir: get_option('datadir') / 'ledpulse')
install_subdir('boards', install_dir: get_option('datadir') / 'ledpulse')
