# libnativesdp_mpi, built only where MPI's headers are installed. It has a folder of its own, so that it is not packed
# with the core library.
find_package(MPI QUIET COMPONENTS C)
if(NOT MPI_C_FOUND)
  message(STATUS "MPI was not found, so there is no nativesdp_mpi target")
  return()
endif()

add_library(nativesdp_mpi SHARED collectives.c)
set_target_properties(nativesdp_mpi PROPERTIES
  C_STANDARD 11 C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/mpi)
target_compile_options(nativesdp_mpi PRIVATE -Wall -Wextra -Werror)
target_link_libraries(nativesdp_mpi PRIVATE MPI::MPI_C)
