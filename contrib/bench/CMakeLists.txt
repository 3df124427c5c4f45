add_library(bench STATIC template.c)
target_link_libraries(bench PUBLIC PkgConfig::EVENT warnings)

add_executable(bench-backend backend.c)
target_link_libraries(bench-backend PRIVATE bench)

add_executable(bench-load load.c session.c)
target_link_libraries(bench-load PRIVATE bench PkgConfig::SSL PkgConfig::CRYPTO)
