# libnativesdp: OpenBLAS, LAPACKE and ARPACK-NG behind the nsdp_* functions.
option(NSDP_SYSTEM_LIBRARIES "Link the system's shared OpenBLAS and ARPACK, in place of private static copies" OFF)

find_package(Threads REQUIRED)
find_path(NSDP_CBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas-pthread openblas REQUIRED)
find_path(NSDP_LAPACKE_INCLUDE lapacke.h HINTS ${NSDP_CBLAS_INCLUDE} REQUIRED)

add_library(nativesdp SHARED arpack.c blas.c gate.c lapack.c pages.c)
set_target_properties(nativesdp PROPERTIES C_STANDARD 11 C_VISIBILITY_PRESET hidden)
target_compile_options(nativesdp PRIVATE -Wall -Wextra -Werror)
target_include_directories(nativesdp SYSTEM PRIVATE ${NSDP_CBLAS_INCLUDE} ${NSDP_LAPACKE_INCLUDE})

if(NSDP_SYSTEM_LIBRARIES)
  include(SystemLibraries.cmake)
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  include(PrivateLibraries.cmake)
else()
  message(FATAL_ERROR "Private copies need the GNU linker and ELF. On ${CMAKE_SYSTEM_NAME}, use: cmake --preset system")
endif()
