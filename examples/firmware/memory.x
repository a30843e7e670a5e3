/* A small part of the board that QEMU calls mps2-an386. */
MEMORY {
    FLASH : ORIGIN = 0x00000000, LENGTH = 64K
    RAM : ORIGIN = 0x20000000, LENGTH = 16K
}
