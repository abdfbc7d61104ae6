# What the values in the names of files and folders tend to be. Case and accents are ignored.
# The words that announce a role, such as `subject` in subject_3, are in formats/vocabulary.py.

# Everyday words that are used for classes. Many of them are also people's names, so they count
# only where several values have a word of the same language.
everyday:
  english: >
    open opened opening close closed closing spread point pointing pointer key lateral lat tip hook
    cyl palm palmar spher sphere power tripod chuck precision grab hold release rock paper scissors
    scissor stone ok okay victory peace like dislike horns gun love stop call claw snap tap click
    press push pull up down in out inward outward forward backward back upward downward radial ulnar
    deviation abd add ext pro sup hc ho wf we wp ws twist curl lift raise bend punch punching kick
    clap clapping shake throw drink eat write zero one two three four five six seven eight nine ten
    yes no chew swallow smile frown blink speak talk cough bite active tense bottle mug cup glass
    pen pencil card ball coin book phone mouse spoon fork knife handle hello thanks thank please
    sorry help bye goodbye water food hungry hand elbow index middle ring little pinky pinkie ankle
    knee
  spanish: >
    puno abrir abierta abierto cerrar cerrada cerrado pinza agarre piedra papel tijera tijeras
    arriba abajo adentro afuera apertura cierre botella taza vaso lapiz llave pelota mano muneca
    pulgar indice medio anular menique dedo
  portuguese: >
    punho abrir aberta aberto fechada fechado fechar pinca pedra papel tesoura cima baixo mao
    polegar medio anular dedo
  french: >
    poing ouvert ouverte ouvrir ferme fermee fermer pince pierre feuille ciseaux haut bas main
    poignet pouce index majeur annulaire auriculaire
  german: >
    faust offen auf zu geschlossen greifen stein papier schere hoch runter hand daumen zeigefinger
  italian: >
    pugno aperta aperto chiusa chiuso presa sasso carta forbice forbici mano pollice indice medio
    anulare mignolo
  dutch: >
    vuist open dicht knijp duim
  polish: >
    piesc otwarta
  turkish: >
    yumruk acik kapali tas kagit makas
  indonesian: >
    genggam buka tutup kepal mengepal jempol telunjuk

# Any word that starts or ends with one of these names a movement, in whatever language.
movement_stems: >
  flexion extension
  flex fleks flessi exten estens eksten pronat pronac pronaz supin abduc adduc grasp grip pinch fist
  thumb finger wrist cylind cilind spheric handopen handclos openhand closehand wavein waveout beug
  streck zgie wyprost кулак сгиб разгиб ладон палец щип 握 拳 伸 屈 张开 张手 捏 指 腕 翻 グー チョキ パー 주먹 가위 clench
  squeez contract
rest: >
  rest resting rested relax relaxed relaxing relaxation idle neutral nomotion nomovement nomove
  nogesture noaction nm none nothing null baseline still silence reposo descanso relajado relajada
  neutro neutra repouso relaxado repos ruhe entspannt riposo rilassato rust spoczynek dinlenme
  istirahat rileks diam покой отдых 休息 放松 静息 安静 휴식
# These may stand beside a word for rest, as in hand_at_rest.
beside_rest: >
  hand at state position pose gesture class mano main arm emg data raw
# Labels of samples that belong to no class.
unmarked: >
  transition transitions unlabeled unlabelled unmarked unknown undefined ignore
# After one of these, `left` or `right` is a direction and no arm.
directed: >
  wave swipe turn move look tilt rotate rotation roll slide wrist
# Parts of the body. With the movement that follows, they name one class, as in index_flexion.
body: hand wrist elbow thumb index middle ring little pinky pinkie finger fingers ankle knee

# The circumstances of a recording. Each list has the name of the condition that it gives.
circumstances:
  session: >
    train training test testing val valid validation eval evaluation calibration calib pre post
    before after am pm morning afternoon evening night online offline entrenamiento treino teste
    monday tuesday wednesday thursday friday
  arm: >
    l r left right lh rh izquierda derecha izq der gauche droite links rechts dx sx dominant
    nondominant
  effort: >
    low medium med mid high light weak soft moderate strong hard max min heavy slow fast normal
  activity: >
    walk walking run running sit sitting seated stand standing lying stairs stair upstairs
    downstairs ramp squat squats jump jumping lunge cycling jog jogging gait marcha sentado caminar
  posture: >
    pronation supination pronated supinated neutral rest up down palm arm
  condition: >
    static dynamic isometric isotonic concentric eccentric sustained continuous discrete random
    sequential mvc fresh fatigue fatigued tired loaded unloaded with without shifted unshifted
    rotated noisy quiet dry wet gel textile wired wireless bipolar monopolar myo myoware delsys
    trigno openbci cyton ganglion bitalino arduino mindrove noraxon forearm wrist upperarm shoulder leg
    thigh calf neck bicep biceps tricep triceps proximal distal anterior posterior dorsal ventral
    horizontal vertical supported unsupported indoor outdoor lab home office clinic short ramp no
    load weight arm

ordinals: >
  first second third fourth fifth sixth seventh eighth ninth tenth
# Groups that number their own people, as in female_2.
groups: >
  male female man woman men women m f h healthy control patient amputee able bodied intact ab stroke
  young old hombre mujer homme femme
first_names: >
  aaron adam ahmed ahmad alberto alejandro alex alexander ali alice amir amy ana andre andrea andres
  andrew andy ann anna anne antonio ben bob brian bruno camila carl carla carlo carlos carol charlie
  chen chris christian claire dan daniel daniela dave david diego eduardo elena emily emma eric eva
  eve fatima felipe felix fernando francesco frank gabriel george giulia hannah hans hassan henry
  hugo ian ivan jack jacob jake james jan jane jason javier jean jeff jennifer jessica jim joao joe
  john jonas jorge jose joseph josh juan julia julian karen kate kevin kim laura lea lee leo li lin
  lisa liu luca lucas lucia luis lukas luke manuel marc marco maria marie mario mark marta martin
  mary matt matteo matthew michael miguel mike mohamed mohammed muhammad nick nicolas nina olga
  oliver omar oscar pablo patrick paul paula pedro peter pierre priya rafael rahul raj ricardo
  richard rob robert ryan sam samuel sara sarah sebastian sergio simon sofia sophie stefan steve
  thomas tim tom tony victor wang wei william yang zhang abdul abdullah abhishek aditya adrian agus
  ahmet aisha akash akira alan albert alessandro alexis amanda amit ananya angel anil ankit anton
  arjun arthur aryan ashley austin ayse ayush benjamin bilal bill brandon budi burak cameron
  caroline catherine cesar charles chloe choi christina christopher cristian deepak dennis dewi
  dimitri divya dmitry dylan edward elif elizabeth emre enrique erik ethan evan fabian fabio farhan
  florian francisco fred gaurav giovanni greg guilherme gustavo hamza hao harry harsh haruka helen
  hiroshi huang hussein ibrahim igor irene isaac isabel jakub jasmine jeremy jesus joel johannes
  jonathan jordan joshua julie justin karan karthik katie ken kenji khalid krishna kumar kunal kyle
  lars lauren leon leonardo liam linda linh lorenzo louis lucy mahmoud marcel marcos marina markus
  mateo mateus mehmet melissa michelle minh mohammad monica mustafa natalia nathan neha nguyen
  nicholas nicole nikhil nikita noah olivia owen paolo park philip piotr pooja pranav putri rachel
  ravi rebecca renato reza roberto rodrigo rohan rohit sai samantha sandra santiago sato scott sean
  sergey shreya shubham siddharth siti sneha stephen steven suzuki takumi tanaka thiago tobias tuan
  tyler usman valentina varun vincent vishal vivek vladimir xavier yash yuki yusuf zach zeynep zhao
  zhou zoe

muscle_groups: >
  flexor flexors extensor extensors bicep biceps tricep triceps forearm
# Words that sort files, and name neither a person nor a class.
batches: >
  data dataset datasets datos dados daten db exp experiment batch folder v version new old final
  backup bak raw cut all combined merged total misc other others extra temp tmp bad good redo retry
  again fixed recordings files nuevo novo neu alt
# Names of files that lie among the classes, and hold none or all of them.
mixtures: >
  test testing calibration calib combined merged concatenated all full complete data dataset emg
  semg raw output sample example demo temp tmp backup train training feature features unsorted
  unlabelled unlabeled sequence sequences mixed
# Of several streams or versions of a recording, the one to use.
measured: >
  emg semg emgs raw data signal
# Other sensors, and what was computed from the EMG.
other_streams: >
  imu acc accel accelerometer acceleration gyro gyroscope mag orientation euler quat quaternion pose
  force angle angles kinematics glove eeg ecg mmg fmg mocap video filtered filt filter processed
  preprocessed clean cleaned normalized normalised rectified envelope rms fft feature features feat
  segmented windowed augmented smooth smoothed denoised resampled scaled time times timestamp
  timestamps
label_files: >
  label labels annotation annotations event events marker markers trigger triggers target y
# Files and folders that describe recordings, or hold results.
notes: >
  readme license licence about notes metadata meta info config settings params parameters details
  description manifest requirements package participants demographics summary result results
  prediction predictions metrics report history model models weights scaler checkpoint checkpoints
  plots figures venv modules pycache macosx cmakelists
# Headings of columns that a classifier wrote.
computed_labels: >
  pred predicted prediction predictions estimate estimated decision confidence probability
# Headings of columns that often hold people, though no word in them says so.
person_headings: name pid sid uid who athlete
