# Each line is an analysis and its form. It is tested in both directions.
# A form with ~ before it must not occur. The expected forms are model-labelled.
Tests:
  talo, with back vowels:
    talo+N+Sg+Nom: talo
    talo+N+Sg+Gen: talon
    talo+N+Sg+Par: taloa
    talo+N+Sg+Ine: talossa
    talo+N+Sg+Ela: talosta
    talo+N+Sg+Ade: talolla
    talo+N+Sg+Abl: talolta
    talo+N+Sg+All: talolle
    talo+N+Sg+Ess: talona
    talo+N+Sg+Tra: taloksi
    talo+N+Pl+Nom: talot
    talo+N+Pl+Ine: taloissa
    talo+N+Pl+Ess: taloina

  Front vowels:
    kylä+N+Sg+Par: kylää
    kylä+N+Sg+Ine: [kylässä, ~kylässa]
    hylly+N+Sg+Ade: hyllyllä
    levy+N+Pl+Ela: levyistä
    metsä+N+Sg+Ela: metsästä

  Plural i:
    koira+N+Pl+Ade: [koirilla, ~koirailla]
    muna+N+Pl+Ela: munista
    päivä+N+Pl+Ess: päivinä
    kylä+N+Pl+Ine: kylissä

  Gradation:
    kukka+N+Sg+Gen: kukan
    kukka+N+Sg+Par: kukkaa
    kukka+N+Pl+Ine: kukissa
    kukka+N+Pl+Ess: kukkina
    kirkko+N+Sg+Ine: kirkossa
    seppä+N+Sg+All: sepälle
    tyttö+N+Pl+Nom: tytöt
    hattu+N+Sg+Gen: hatun
    leipä+N+Sg+Gen: leivän
    tupa+N+Sg+Ine: tuvassa
    katu+N+Pl+Ade: kaduilla
    pöytä+N+Sg+Ade: pöydällä
    kenkä+N+Pl+Ine: kengissä
    kumpu+N+Sg+Ade: kummulla
    lintu+N+Pl+Nom: linnut
    pelto+N+Sg+Ade: pellolla
    auto+N+Sg+Gen: [auton, ~audon]

  Nouns without a singular:
    aivot+N+Pl+Ine: aivoissa
    kasvot+N+Pl+Ade: kasvoilla
    farkut+N+Pl+Nom: farkut
    aivot+N+Sg+Gen: ~aivon

  Clitics:
    talo+N+Sg+Ine+Qst: talossako
    kylä+N+Sg+Ine+Qst: kylässäkö
    tyttö+N+Pl+Nom+Foc/kin: tytötkin
