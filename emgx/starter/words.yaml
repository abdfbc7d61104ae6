# Words in the names of files and folders. Case and accents are ignored.
# `keys` announce what follows them, as in subject_3. `values` are what a field itself may hold.
values:
  movement: >
    fist open opened opening close closed closing clench clenched squeeze spread point pointing
    pointer key lateral lat tip hook cyl cylinder palm palmar spher sphere power tripod chuck
    precision grab hold release rock paper scissors scissor stone ok okay victory peace like dislike
    horns gun fuck love stop call claw snap tap click press push pull up down in out inward outward
    forward backward back upward downward radial ulnar deviation abd add ext pro sup hc ho wf we wp
    ws twist curl lift raise bend punch punching kick clap clapping shake throw drink eat write
    zero one two three four five six seven eight nine ten yes no chew swallow smile frown blink
    speak talk cough bite contract contraction active tense
    bottle mug cup glass pen pencil card ball coin book phone mouse spoon fork knife handle
    botella taza vaso lapiz llave pelota
    hello thanks thank please sorry help bye goodbye water food hungry
    puno abrir abierta abierto cerrar cerrada cerrado pinza agarre piedra papel tijera tijeras
    arriba abajo adentro afuera apertura cierre punho aberta aberto fechada fechado fechar pinca
    pedra tesoura cima baixo poing ouvert ouverte ouvrir ferme fermee fermer pince pierre feuille
    ciseaux haut bas faust offen auf zu geschlossen greifen stein papier schere hoch runter pugno
    aperta aperto chiusa chiuso presa sasso carta forbice forbici vuist dicht knijp piesc otwarta
    yumruk acik kapali tas kagit makas genggam buka tutup kepal mengepal
  movement_stems: >
    flex fleks flessi exten estens eksten pronat pronac pronaz supin abduc adduc grasp grip pinch
    fist thumb finger wrist cylind cilind spheric handopen handclos openhand closehand wavein waveout
    beug streck zgie wyprost кулак сгиб разгиб ладон палец щип 握 拳 伸 屈 张开 张手 捏 指 腕 翻 グー チョキ
    パー 주먹 가위
  # The stems' usual forms.
  movement_words: >
    flex flexion extend extension pronation supination abduction adduction grasp grip pinch
  body: >
    hand wrist elbow thumb index middle ring little pinky pinkie finger fingers ankle knee mano
    muneca pulgar indice medio anular menique dedo mao polegar main poignet pouce majeur annulaire
    auriculaire daumen zeigefinger pollice anulare mignolo duim jempol telunjuk
  muscle_group: flexor flexors extensor extensors bicep biceps tricep triceps forearm
  # A side after one of these is a direction.
  directed: wave swipe turn move look tilt rotate rotation roll slide wrist
  # The class where nothing else is; beside hand movements, a condition.
  activity: >
    walk walking run running sit sitting seated stand standing lying stairs stair upstairs
    downstairs ramp squat squats jump jumping lunge cycling jog jogging gait marcha sentado caminar
  rest: >
    rest resting rested relax relaxed relaxing relaxation idle neutral nomotion nomovement nomove
    nogesture noaction nm none nothing null baseline still silence reposo descanso relajado relajada
    neutro neutra repouso relaxado repos ruhe entspannt riposo rilassato rust spoczynek dinlenme
    istirahat rileks diam покой отдых 休息 放松 静息 安静 휴식
  unmarked: transition transitions unlabeled unlabelled unmarked unknown undefined ignore
  beside_rest: hand at state position pose gesture class mano main arm emg data raw
  arm: l r left right lh rh izquierda derecha izq der gauche droite links rechts dx sx dominant nondominant
  ordinal: first second third fourth fifth sixth seventh eighth ninth tenth
  effort: low medium med mid high light weak soft moderate strong hard max min heavy slow fast normal
  session: >
    train training test testing val valid validation eval evaluation calibration calib pre post
    before after am pm morning afternoon evening night online offline entrenamiento treino teste
    monday tuesday wednesday thursday friday
  group: >
    male female man woman men women m f h healthy control patient amputee able bodied intact ab
    stroke young old hombre mujer homme femme
  # Beside other movements, how the limb or the body is held.
  posture: >
    pronation supination pronated supinated neutral rest up down palm arm sit sitting seated stand
    standing lying walk walking run running stairs
  # How, where or with what a recording was made: neither a person nor a class.
  setting: >
    static dynamic isometric isotonic concentric eccentric sustained continuous discrete random
    sequential mvc fresh fatigue fatigued tired loaded unloaded with without shifted unshifted
    rotated noisy quiet dry wet gel textile wired wireless bipolar monopolar myo myoware delsys
    trigno openbci cyton ganglion bitalino arduino mindrove noraxon forearm upperarm shoulder leg
    thigh calf neck bicep biceps tricep triceps proximal distal anterior posterior dorsal ventral
    horizontal vertical supported unsupported indoor outdoor lab home office clinic short ramp no load weight arm
  # Folders and endings that sort files, and name neither a person nor a class.
  batch: >
    data dataset datasets datos dados daten db exp experiment batch folder v version new old final
    backup bak raw cut all combined merged total misc other others extra temp tmp bad good redo retry
    again fixed recordings files nuevo novo neu alt
  # Files that lie among the classes' own, and hold none or all of them.
  no_class: >
    test testing calibration calib combined merged concatenated all full complete data dataset emg
    semg raw output sample example demo temp tmp backup train training feature features
    unsorted unlabelled unlabeled
  # First names that are no word for a movement.
  person: >
    aaron adam ahmed ahmad alberto alejandro alex alexander ali alice amir amy ana andre andrea
    andres andrew andy ann anna anne antonio ben bob brian bruno camila carl carla carlo carlos carol
    charlie chen chris christian claire dan daniel daniela dave david diego eduardo elena emily emma
    eric eva eve fatima felipe felix fernando francesco frank gabriel george giulia hannah hans
    hassan henry hugo ian ivan jack jacob jake james jan jane jason javier jean jeff jennifer jessica
    jim joao joe john jonas jorge jose joseph josh juan julia julian karen kate kevin kim laura lea
    lee leo li lin lisa liu luca lucas lucia luis lukas luke manuel marc marco maria marie mario mark
    marta martin mary matt matteo matthew michael miguel mike mohamed mohammed muhammad nick nicolas
    nina olga oliver omar oscar pablo patrick paul paula pedro peter pierre priya rafael rahul raj
    ricardo richard rob robert ryan sam samuel sara sarah sebastian sergio simon sofia sophie stefan
    steve thomas tim tom tony victor wang wei william yang zhang
    abdul abdullah abhishek aditya adrian agus ahmet aisha akash akira alan albert alessandro alexis
    amanda amit ananya angel anil ankit anton arjun arthur aryan ashley austin ayse ayush benjamin
    bilal bill brandon budi burak cameron caroline catherine cesar charles chloe choi christina
    christopher cristian deepak dennis dewi dimitri divya dmitry dylan edward elif elizabeth emre
    enrique erik ethan evan fabian fabio farhan florian francisco fred gaurav giovanni greg
    guilherme gustavo hamza hao harry harsh haruka helen hiroshi huang hussein ibrahim igor irene
    isaac isabel jakub jasmine jeremy jesus joel johannes jonathan jordan joshua julie justin
    karan karthik katie ken kenji khalid krishna kumar kunal kyle lars lauren leon leonardo liam
    linda linh lorenzo louis lucy mahmoud marcel marcos marina markus mateo mateus mehmet melissa
    michelle minh mohammad monica mustafa natalia nathan neha nguyen nicholas nicole nikhil nikita
    noah olivia owen paolo park philip piotr pooja pranav putri rachel ravi rebecca renato reza
    roberto rodrigo rohan rohit sai samantha sandra santiago sato scott sean sergey shreya shubham
    siddharth siti sneha stephen steven suzuki takumi tanaka thiago tobias tuan tyler usman
    valentina varun vincent vishal vivek vladimir xavier yash yuki yusuf zach zeynep zhao zhou zoe
  # Of several streams or versions of a recording, the one to use, and the others.
  wanted: emg semg emgs raw data signal
  unwanted: >
    imu acc accel accelerometer acceleration gyro gyroscope mag orientation euler quat quaternion
    pose force angle angles kinematics glove eeg ecg mmg fmg mocap video filtered filt filter
    processed preprocessed clean cleaned normalized normalised rectified envelope rms fft
    feature features feat segmented windowed augmented smooth smoothed denoised resampled scaled
    time times timestamp timestamps
  # In a heading: computed from the signal beside it.
  derived: >
    filtered filt filter processed clean normalized normalised norm rectified rect abs envelope env
    smooth smoothed rms mav avg average mean threshold baseline filtrado filtrada envolvente
    bp bpf bandpass hp hpf highpass lp lpf lowpass notch notched denoised
  labels: label labels annotation annotations event events marker markers trigger triggers target y
  # Files and folders that describe recordings, or were computed from them.
  notes: >
    readme license licence about notes metadata meta info config settings params parameters details
    description manifest requirements package participants demographics summary result results
    prediction predictions metrics report history model models weights scaler checkpoint checkpoints
    plots figures venv modules pycache macosx cmakelists
