# Links static copies of the libraries, so that libnativesdp needs only libc and libm.
set(NSDP_ARPACK_COPIES 16)

find_library(NSDP_OPENBLAS libopenblas.a PATH_SUFFIXES openblas-pthread REQUIRED)
find_library(NSDP_LAPACKE liblapacke.a REQUIRED)
find_library(NSDP_ARPACK libarpack.a REQUIRED)

include(ArpackCopies.cmake)
nsdp_arpack_copies(${NSDP_ARPACK} ${NSDP_ARPACK_COPIES} arpack_objects)

target_sources(nativesdp PRIVATE allocations.c fortran_runtime.c openblas_setup.c ${arpack_objects})
set_target_properties(nativesdp PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_include_directories(nativesdp PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(nativesdp PRIVATE ${NSDP_LAPACKE} ${NSDP_OPENBLAS} Threads::Threads m)

set(wrapped getenv malloc calloc realloc posix_memalign aligned_alloc mmap)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND wrapped dgemm_small_matrix_permit_SKYLAKEX dgemm_small_matrix_permit_COOPERLAKE)
endif()
list(TRANSFORM wrapped PREPEND "LINKER:--wrap=")
target_link_options(nativesdp PRIVATE ${wrapped}
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map" "LINKER:-z,defs" "LINKER:-z,noexecstack")

include(Notices.cmake)
nsdp_write_notices(${CMAKE_BINARY_DIR}/THIRD-PARTY-NOTICES.txt)
