# ARPACK keeps its state in SAVE variables, so each concurrent eigensolve needs a copy of its own.
# Makes `count` objects that export only nsdp_dsaupd_N and nsdp_dseupd_N, and arpack_copies.h, which lists them.
function(nsdp_arpack_copies archive count result)
  set(merged ${CMAKE_CURRENT_BINARY_DIR}/arpack_merged.o)
  add_custom_command(OUTPUT ${merged} DEPENDS ${archive} VERBATIM
    COMMAND ${CMAKE_LINKER} -r -d -u dsaupd_ -u dseupd_ ${archive} -o ${merged})

  math(EXPR last "${count} - 1")
  foreach(index RANGE ${last})
    set(object ${CMAKE_CURRENT_BINARY_DIR}/arpack_${index}.o)
    add_custom_command(OUTPUT ${object} DEPENDS ${merged} VERBATIM
      COMMAND ${CMAKE_OBJCOPY}
        --redefine-sym dsaupd_=nsdp_dsaupd_${index} --keep-global-symbol nsdp_dsaupd_${index}
        --redefine-sym dseupd_=nsdp_dseupd_${index} --keep-global-symbol nsdp_dseupd_${index}
        --redefine-sym dlarnv_=nsdp_arpack_random
        ${merged} ${object})
    list(APPEND objects ${object})
    string(APPEND uses " X(${index})")
  endforeach()

  file(CONFIGURE OUTPUT arpack_copies.h CONTENT "#define FOR_EACH_ARPACK_COPY(X)${uses}\n")
  set(${result} ${objects} PARENT_SCOPE)
endfunction()
