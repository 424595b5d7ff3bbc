# Each line is an analysis and its form. It is tested in both directions.
# A form with ~ before it must not occur. The expected forms are model-labelled.
Tests:
  hablar:
    hablar+V+Inf: hablar
    hablar+V+Pres+1Sg: hablo
    hablar+V+Pres+2Sg: hablas
    hablar+V+Pres+3Sg: habla
    hablar+V+Pres+1Pl: hablamos
    hablar+V+Pres+2Pl: habláis
    hablar+V+Pres+3Pl: hablan
    hablar+V+Sbjv+1Sg: hable
    hablar+V+Sbjv+2Pl: habléis
    hablar+V+Impf+3Sg: hablaba
    hablar+V+Impf+1Pl: hablábamos

  comer and vivir:
    comer+V+Pres+2Sg: comes
    comer+V+Pres+1Pl: comemos
    comer+V+Sbjv+3Pl: coman
    comer+V+Impf+1Pl: comíamos
    vivir+V+Pres+1Pl: vivimos
    vivir+V+Pres+2Pl: vivís
    vivir+V+Sbjv+2Pl: viváis
    vivir+V+Impf+2Pl: vivíais

  Spelling:
    buscar+V+Pres+1Sg: busco
    buscar+V+Sbjv+1Sg: [busque, ~busce]
    llegar+V+Sbjv+1Pl: lleguemos
    cruzar+V+Sbjv+3Pl: crucen
    vencer+V+Inf: vencer
    vencer+V+Pres+1Sg: venzo
    proteger+V+Pres+1Sg: protejo
    proteger+V+Impf+1Sg: protegía
    dirigir+V+Sbjv+2Sg: dirijas

  Stem changes:
    pensar+V+Pres+1Sg: [pienso, ~penso]
    pensar+V+Pres+1Pl: [pensamos, ~piensamos]
    pensar+V+Sbjv+1Pl: pensemos
    entender+V+Pres+3Sg: entiende
    contar+V+Pres+3Pl: cuentan
    volver+V+Sbjv+1Pl: volvamos
    sentir+V+Sbjv+3Sg: sienta
    sentir+V+Sbjv+1Pl: sintamos
    dormir+V+Pres+3Pl: duermen
    dormir+V+Pres+1Pl: dormimos
    dormir+V+Sbjv+2Pl: durmáis
    pedir+V+Pres+1Sg: pido
    pedir+V+Impf+3Pl: pedían

  Both at once:
    empezar+V+Pres+1Sg: empiezo
    empezar+V+Sbjv+1Sg: empiece
    negar+V+Sbjv+3Sg: niegue
    torcer+V+Pres+1Sg: tuerzo
    seguir+V+Inf: seguir
    seguir+V+Pres+1Sg: sigo
    seguir+V+Pres+2Sg: sigues
    seguir+V+Sbjv+1Pl: sigamos
    elegir+V+Pres+1Sg: elijo
    elegir+V+Pres+3Sg: elige
