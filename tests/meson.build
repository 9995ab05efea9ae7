subdir('unit')
subdir('bus')
subdir('fuzz')
subdir('bench')
