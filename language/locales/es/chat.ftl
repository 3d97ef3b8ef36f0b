rows-accounts = Cuentas
rows-clients = Clientes
rows-threads = Conversaciones
rows-contacts = Contactos
rows-appointments = Citas
rows-deals = Oportunidades
rows-free-times = Horas libres ({ $zone })
row-ours = Nosotros: { $text }
row-suspended = Suspendida
row-live = Activos: { $working } de { $total }
today = Tus pendientes de hoy
today-nothing = Ahora mismo no tienes nada pendiente
today-mine =
    { $count ->
        [one] 1 cliente tuyo espera respuesta
       *[other] { $count } clientes tuyos esperan respuesta
    }
today-unassigned =
    { $count ->
        [one] 1 cliente espera y aún no lo atiende nadie
       *[other] { $count } clientes esperan y aún no los atiende nadie
    }
today-mentions =
    { $count ->
        [one] Alguien del equipo te mencionó en una nota
       *[other] Tu equipo te mencionó en { $count } conversaciones
    }
today-appointments =
    { $count ->
        [one] Hoy queda 1 cita: { $next }
       *[other] Hoy quedan { $count } citas. La próxima: { $next }
    }
today-pending =
    { $count ->
        [one] Hay 1 cita por confirmar
       *[other] Hay { $count } citas por confirmar
    }
today-stopped = { $name } ha dejado de funcionar
today-requests =
    { $count ->
        [one] 1 solicitud de módulo espera respuesta
       *[other] { $count } solicitudes de módulos esperan respuesta
    }
today-failing-clients =
    { $count ->
        [one] 1 cliente tiene un módulo que ha dejado de funcionar
       *[other] { $count } clientes tienen un módulo que ha dejado de funcionar
    }
suggest-member =
    ¿Quién espera respuesta?
    ¿Qué citas hay mañana?
    ¿Qué horas hay libres el viernes?
    ¿Cómo envío un enlace de pago?
suggest-granted =
    ¿Cómo cambio a otra cuenta?
suggest-admin =
    ¿Qué tengo pendiente hoy?
    ¿Quién espera respuesta?
    Invitar a un compañero
    ¿Cuánto cuesta un plan?
suggest-agency =
    ¿Qué clientes aún no están activos?
    Añadir un cliente nuevo
    Pon azul marino como color de nuestra marca
    ¿Algún cliente ha pedido algo?
suggest-platform =
    Añadir una agencia nueva
    ¿Qué planes vendemos?
    ¿Ha fallado alguna tarea en segundo plano?
suggest-widget =
    ¿Qué falta por configurar?
    ¿Está segura mi clave?
suggest-guided-admin =
    ¿Cómo invito a un compañero?
    ¿Por qué ha dejado de funcionar un módulo?
    ¿Cómo importo contactos?
suggest-guided-member =
    ¿Qué tengo pendiente hoy?
    ¿Cómo reservo una cita?
    ¿Cómo envío un enlace de pago?
chat-by-hand = { $title }: eso se hace en su propia página.
chat-left-off-card = Esto aún no se pudo hacer y no está en la tarjeta: { $titles }.
chat-invitation-not-sent = Aún no le ha llegado nada, porque no hay ningún módulo de correo activo. Pulsa Nuevo enlace junto a su nombre y pásale el enlace.
chat-which-client = Coinciden varios clientes. Abre el que buscas
chat-no-help = No encontré nada sobre eso en la ayuda.
chat-help-related = Relacionado: { $titles }
chat-approve-several = ¿Apruebas estos { $count } cambios?
chat-approved-several = Hecho: { $done } de { $count } cambios
chat-open-client = Abrir { $name }
chat-client-handoff = Envía el enlace a { $who }. Funciona hasta el { $until }, y la lista de pasos del cliente indicará cuándo se conecta **{ $module }**.
chat-file-in-slack = No puedo leer los archivos que se envían aquí. Un administrador puede importar sus contactos o clientes desde el navegador.
today-budget-spent = El asistente ha agotado las respuestas de hoy y ha dejado de responder
