#![cfg_attr(fuzzing, no_main)]

loftsman_fuzz::target!(step);
