# What `cmake --install` installs, and the Debian package of the same from CPack.
include(GNUInstallDirs)

set(man_page ${PROJECT_SOURCE_DIR}/docs/qnmasym.1)
add_custom_command(OUTPUT qnmasym.1.gz DEPENDS ${man_page} COMMAND gzip -9nc ${man_page} > qnmasym.1.gz)
target_sources(qnmasym PRIVATE qnmasym.1.gz)

install(TARGETS qnmasym)
install(FILES ${PROJECT_BINARY_DIR}/qnmasym.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES src/cli/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
  RENAME qnmasym)
install(DIRECTORY systems DESTINATION ${CMAKE_INSTALL_DATADIR}/qnmasym)
install(FILES README.md docs/copyright TYPE DOC)
install(DIRECTORY docs TYPE DOC FILES_MATCHING PATTERN *.md PATTERN *.svg)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The qnmasym project")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, parallel")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Finds the exact formal solutions of dY/dr = M(r, omega) Y at any point,\nand from them its quasinormal modes, to any precision.")
include(CPack)
