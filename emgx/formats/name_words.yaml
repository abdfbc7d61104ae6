# Words that announce what follows them in the name of a file or a folder, as in subject_3 or S1.
# Case and accents are ignored. A word in two lists has the role of the first.
subject: >
  s p u subject subjects subj sub sbj suj participant participants user users usr person people
  patient pat pt pp volunteer vol individual amputee ab male female sujeto participante usuario persona
  paciente voluntario sujeito pessoa individuo sujet personne proband probandin teilnehmer vp
  soggetto utente proefpersoon deelnemer osoba badany denek kisi subjek subyek orang responden
  испытуемый участник 受试者 被试 被験者 피험자
session: >
  d session sessions ses sess sesh day week visit date sesion dia sessao seance jour sitzung tag
  sessione giorno sessie dag sesja dzien oturum gun sesi hari сессия день
  january february march april june july august september october november december
  feb mar apr jun jul aug sep sept oct nov dec
label: >
  c g m class cls label lbl gesture gest ges gst movement mov move mvt motion action act activity
  grasp grip sign letter digit word command finger category clase classe gesto movimiento
  movimento accion geste mouvement klasse bewegung gebaar beweging klasa ruch hareket sinif
  gerakan kelas жест класс движение 动作 手势 動作 동작
# Often the class, and often a set of classes.
task: task exercise ex pose pattern tarea ejercicio exercicio aufgabe ubung
repetition: >
  r t repetition rep reps repeat trial trail tr take run try attempt sample example instance
  iteration iter round cycle record recording rec series serie set test measurement capture
  repeticion repeticao prueba intento muestra ensayo toma amostra tentativa coleta essai
  wiederholung versuch messung durchgang prova ripetizione poging herhaling proba pomiar deneme
  tekrar percobaan повтор попытка
channel: ch chan channel electrode sensor canal kanal electrodo eletrodo elettrodo elektrode muscle
position: position pos posicion posicao posizione location placement shift orientation angle
posture: posture postura
effort: effort force level intensity mvc fuerza forca kraft
load: load weight kg lb lbs peso carga
speed: speed velocity velocidad
phase: phase stage fase
arm: arm side limb
group: group grupo gruppe groupe cohort
condition: condition cond mode block setup config
