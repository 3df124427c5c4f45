# The sandbox is an independent witness: it must not link the mappings.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(epp2rpp-sandbox ${sources})
target_link_libraries(epp2rpp-sandbox PRIVATE warnings PkgConfig::EVENT PkgConfig::JANSSON
                      PkgConfig::SQLITE PkgConfig::CRYPTO PkgConfig::IDN2 PkgConfig::LDNS)
install(TARGETS epp2rpp-sandbox)
